#include "Driver/LLVMPart.h"

#include "Driver/AddressSpace.h"
#include "Driver/Isolation.h"

#include <climits>
#include <cstring>
#include <dlfcn.h>
#include <filesystem>
#include <fstream>
#include <link.h>
#include <unistd.h>

namespace rpn {

/// Empty in a build that never loads it.
static constexpr std::string_view fileName = RPN_LLVM_LIBRARY;
static std::atomic<const LLVMPart *> loaded = nullptr;
static std::atomic<bool> hasFailed = fileName.empty();

NoLLVM::NoLLVM(const std::string &reason) : Error({makeDiagnostic(Diag::NoLLVM, {reason})}) {}

/// The loader made this absolute when it loaded librpn, so the host may since have changed its
/// working directory.
static std::filesystem::path findOwnFile() {
  Dl_info own{};
  std::array<char, PATH_MAX> folder{};
  link_map *object = nullptr;
  if (dladdr1(&loaded, &own, reinterpret_cast<void **>(&object), RTLD_DL_LINKMAP) == 0)
    return {};
  if (std::error_code ignored; *object->l_name == '\0') // The executable itself holds librpn.a.
    return std::filesystem::read_symlink("/proc/self/exe", ignored);
  void *handle = dlopen(own.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  if (!handle || dlinfo(handle, RTLD_DI_ORIGIN, folder.data()) != 0)
    return own.dli_fname;
  return folder.data() / std::filesystem::path(own.dli_fname).filename();
}

/// Beside librpn or, if that is a link, beside its target. No search path is tried, unless librpn
/// is a part of the host's own file: then the bare name leaves the search to the loader.
static std::string findLibrary() {
  const std::filesystem::path own = findOwnFile();
  std::error_code ignored;
  for (std::filesystem::path path : {own, std::filesystem::canonical(own, ignored)})
    if (path.has_parent_path() && access(path.replace_filename(fileName).c_str(), F_OK) == 0)
      return path;
  if (!own.filename().string().starts_with("librpn"))
    return std::string(fileName);
  throw NoLLVM(std::string(fileName) + " is not beside " + own.string());
}

/// The loader maps a file's segments unchecked, and one that is missing raises SIGBUS.
static bool isTruncated(const std::string &path, std::uintmax_t size) {
  std::ifstream file(path, std::ios::binary);
  ElfW(Ehdr) header{};
  file.read(reinterpret_cast<char *>(&header), sizeof header);
  // The linker writes the table of sections last.
  return file && std::memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 &&
         header.e_shoff + std::uintmax_t{header.e_shnum} * header.e_shentsize > size;
}

static const LLVMPart *open() {
  if (fileName.empty())
    throw NoLLVM("this build of RPN has none");
  const std::string path = findLibrary();
  std::error_code unknown;
  if (const std::uintmax_t size = std::filesystem::file_size(path, unknown); !unknown) {
    if (isTruncated(path, size))
      throw NoLLVM(path + " has been cut short");
    requireRoomForLLVM(size);
  } else {
    constexpr std::size_t generousSize = 128 << 20;
    requireRoomForLLVM(generousSize);
  }
  void *library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (!library)
    throw NoLLVM(dlerror()); // NOLINT(concurrency-mt-unsafe): each thread has its own.
  const auto entry = reinterpret_cast<decltype(&rpn_llvm_part)>(dlsym(library, "rpn_llvm_part"));
  const LLVMPart *part = entry ? entry(interfaceVersion().c_str()) : nullptr;
  if (!part)
    throw NoLLVM(path + " belongs to another version of RPN");
  return part;
}

const LLVMPart &loadLLVM() {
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
