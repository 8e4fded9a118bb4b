// The interface between librpn and librpn-llvm, the library that contains all of LLVM.
//
// librpn-llvm links its own copy of the components of RPN that it needs. So it must use none that
// keeps process-wide state: the locks against fork, the threads and the pool of code memory stay in
// librpn.
#pragma once

#include "Basic/PhaseTimer.h"
#include "Driver/CodeRequest.h"
#include "Driver/Partition.h"

#include <memory>

namespace rpn {

/// The memory of one loaded object. The destructor frees it.
class CodeMemory {
public:
  virtual ~CodeMemory() = default;
  /// The bytes start as zeros, and are writable until seal().
  [[nodiscard]] virtual char *data() const = 0;
  /// Makes the bytes executable. Throws NoExecutableMemory or std::bad_alloc.
  virtual void seal() = 0;
};

/// The functions that librpn supplies for loading an object into this process.
struct LinkServices {
  /// Throws std::bad_alloc.
  std::unique_ptr<CodeMemory> (*allocate)(std::size_t size);
  /// Gives 0 for a name that the runtime lacks.
  std::uintptr_t (*findSymbol)(std::string_view name);
};

/// An object that is ready to run. The destructor unloads it, and must run under a NoFork.
struct LoadedObject {
  virtual ~LoadedObject() = default;
  /// The address of the symbol that was asked for.
  void *address = nullptr;
};

/// Every function may throw Error. All but canMerge() and mergeObjects() must run inside
/// runIsolated().
class LLVMLibrary {
public:
  /// Whether mergeObjects() can join the objects of this target.
  [[nodiscard]] virtual bool canMerge(const std::string &target) const = 0;
  [[nodiscard]] virtual std::string mergeObjects(std::span<const std::string> objects) const = 0;
  virtual std::string compilePart(const CodeRequest &request, const Partition &partition,
                                  unsigned part, CodeFormat format, PhaseTimer &timer) const = 0;
  /// Links an object into this process, and finds `symbol` in it. The object must write to none of
  /// its own data. Every call must pass the same services.
  [[nodiscard]] virtual std::unique_ptr<LoadedObject>
  load(std::string_view object, std::string_view symbol, const LinkServices &services) const = 0;
  /// Tells debuggers and perf of a loaded object, whose symbol `anchor` is at `address`. Debuggers
  /// know of it until the result is destroyed, which must happen under a NoFork.
  [[nodiscard]] virtual std::shared_ptr<void> announce(std::string object, std::string_view anchor,
                                                       const void *address,
                                                       const Options &options) const = 0;
  /// Compiles all routines of Runtime/Routines.h into an object, with the table of routines under
  /// `tableName`. Only the build of RPN calls this.
  [[nodiscard]] virtual std::string compileRoutines(const std::string &target,
                                                    const std::string &cpu,
                                                    const std::string &tableName) const = 0;

protected:
  ~LLVMLibrary() = default;
};

/// The two libraries pass C++ objects to each other, so they must come from the same sources.
inline std::string interfaceVersion() {
  return RPN_VERSION "." + std::to_string(opTable.size()) + '.' +
         std::to_string(sizeof(Options) + sizeof(Module) + sizeof(Function) + sizeof(CodeRequest));
}

/// Thrown if librpn-llvm is missing, or cannot be used.
struct NoLLVM : Error {
  explicit NoLLVM(const std::string &reason);
};

/// Loads librpn-llvm on the first call, which must not be under a NoFork. Throws NoLLVM.
const LLVMLibrary &loadLLVM();
/// Whether loadLLVM() is known to fail.
bool lacksLLVM();

} // namespace rpn

/// The only export of librpn-llvm. Gives null if `version` is not that library's
/// interfaceVersion().
extern "C" RPN_EXPORT const rpn::LLVMLibrary *rpn_llvm_library(const char *version);
