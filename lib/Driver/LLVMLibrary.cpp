#include "Driver/LLVMLibrary.h"

#include "Driver/AddressSpace.h"
#include "Driver/Isolation.h"
#include "Platform/SharedLibrary.h"

#include <filesystem>

namespace rpn {

/// The file name of librpn-llvm. Empty in a build that never loads LLVM.
static constexpr std::string_view fileName = RPN_LLVM_LIBRARY;
static std::atomic<const LLVMLibrary *> loaded = nullptr;
static std::atomic<bool> hasFailed = fileName.empty();

NoLLVM::NoLLVM(const std::string &reason) : Error({makeDiagnostic(Diag::NoLLVM, {reason})}) {}

/// Looks for librpn-llvm beside librpn and, if librpn is a symbolic link, beside its target. No
/// search path is tried, unless librpn has been linked into the host's own binary: then the result
/// is the bare file name, which the dynamic loader searches for.
static std::string findLibrary() {
  const std::filesystem::path own = findFileHolding(&loaded);
  std::error_code ignored;
  for (std::filesystem::path path : {own, std::filesystem::canonical(own, ignored)})
    if (path.has_parent_path() && std::filesystem::exists(path.replace_filename(fileName), ignored))
      return path;
  if (!own.filename().string().starts_with("librpn"))
    return std::string(fileName);
  throw NoLLVM(std::string(fileName) + " is not beside " + own.string());
}

static const LLVMLibrary *open() {
  if (fileName.empty())
    throw NoLLVM("this build of RPN has none");
  const std::string path = findLibrary();
  std::error_code unknown;
  if (const std::uintmax_t size = std::filesystem::file_size(path, unknown); !unknown) {
    if (isTruncatedLibrary(path, size))
      throw NoLLVM(path + " has been cut short");
    requireRoomForLLVM(size);
  } else {
    constexpr std::size_t generousSize = 128 << 20;
    requireRoomForLLVM(generousSize);
  }
  const SharedLibrary library(path);
  if (!library.isLoaded())
    throw NoLLVM(library.failure());
  const auto entry =
      reinterpret_cast<decltype(&rpn_llvm_library)>(library.find("rpn_llvm_library"));
  const LLVMLibrary *llvm = entry ? entry(interfaceVersion().c_str()) : nullptr;
  if (!llvm)
    throw NoLLVM(path + " belongs to another version of RPN");
  return llvm;
}

const LLVMLibrary &loadLLVM() {
  try {
    if (!loaded)
      runIsolated([] { loaded = open(); });
  } catch (const NoLLVM &) {
    hasFailed = true;
    throw;
  }
  return *loaded;
}

bool lacksLLVM() { return hasFailed && !loaded; }

} // namespace rpn
