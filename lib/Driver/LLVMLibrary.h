// The interface between librpn and librpn-llvm, the second library, which has all of LLVM.
//
// The second library links its own copy of the components that it needs. So it must use none that
// keeps state for the process: locks against fork, threads and the pool of code memory stay on this
// side.
#pragma once

#include "Basic/PhaseTimer.h"
#include "Driver/CodeRequest.h"
#include "Driver/Partition.h"

#include <memory>

namespace rpn {

/// The memory of one object. Destroying it frees that.
class CodeMemory {
public:
  virtual ~CodeMemory() = default;
  /// The bytes start as zeros, and are writable until seal().
  [[nodiscard]] virtual char *data() const = 0;
  /// Makes the bytes executable. Throws NoExecutableMemory or std::bad_alloc.
  virtual void seal() = 0;
};

/// What loading an object into this process asks of librpn.
struct LinkServices {
  /// Throws std::bad_alloc.
  std::unique_ptr<CodeMemory> (*allocate)(std::size_t size);
  /// Gives 0 for a name that the runtime lacks.
  std::uintptr_t (*findSymbol)(std::string_view name);
};

/// An object that is ready to run. Destroying it, which must be under a NoFork, unloads it.
struct LoadedObject {
  virtual ~LoadedObject() = default;
  /// The address of the symbol that was asked for.
  void *address = nullptr;
};

/// Every function throws Error. All but the first two must run inside runIsolated().
class LLVMLibrary {
public:
  /// Whether mergeObjects() can join the objects of this target.
  [[nodiscard]] virtual bool canMerge(const std::string &target) const = 0;
  [[nodiscard]] virtual std::string mergeObjects(std::span<const std::string> objects) const = 0;
  virtual std::string compilePart(const CodeRequest &request, const Partition &partition,
                                  unsigned part, CodeFormat format, PhaseTimer &timer) const = 0;
  /// The object must write to none of its own data. Every call must pass the same services.
  [[nodiscard]] virtual std::unique_ptr<LoadedObject>
  load(std::string_view object, std::string_view symbol, const LinkServices &services) const = 0;
  /// Tells debuggers and perf of a loaded object, whose symbol `anchor` is at `address`, for as
  /// long as the result lives. That must end under a NoFork.
  [[nodiscard]] virtual std::shared_ptr<void> announce(std::string object, std::string_view anchor,
                                                       const void *address,
                                                       const Options &options) const = 0;
  /// For the build: an object with all of Runtime/Routines.h, and their table under this name.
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

/// The second library is missing, or cannot be used.
struct NoLLVM : Error {
  explicit NoLLVM(const std::string &reason);
};

/// Loads the second library on the first call, which must not be under a NoFork. Throws NoLLVM.
const LLVMLibrary &loadLLVM();
/// Whether loadLLVM() is known to fail.
bool lacksLLVM();

} // namespace rpn

/// The one export of the second library. Null if `version` is not its own interfaceVersion().
extern "C" RPN_EXPORT const rpn::LLVMLibrary *rpn_llvm_library(const char *version);
