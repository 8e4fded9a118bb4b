#include "Platform/SharedLibrary.h"

#include <algorithm>
#include <array>
#include <climits>
#include <cstring>
#include <dlfcn.h>
#include <fstream>
#include <link.h>
#include <span>

namespace rpn {

SharedLibrary::SharedLibrary(const std::string &name)
    : handle(dlopen(name.c_str(), RTLD_NOW | RTLD_LOCAL)) {
  if (!handle)
    reason = dlerror(); // NOLINT(concurrency-mt-unsafe): each thread has its own.
}

void *SharedLibrary::find(const char *symbol) const {
  return handle ? dlsym(handle, symbol) : nullptr;
}

bool isCodeAddress(void *address) {
  auto holds = [](dl_phdr_info *library, std::size_t, void *wanted) -> int {
    const std::uintptr_t offset = reinterpret_cast<std::uintptr_t>(wanted) - library->dlpi_addr;
    return std::ranges::any_of(
        std::span(library->dlpi_phdr, library->dlpi_phnum), [&](const ElfW(Phdr) & segment) {
          return segment.p_type == PT_LOAD && (segment.p_flags & PF_X) != 0 &&
                 offset - segment.p_vaddr < segment.p_memsz;
        });
  };
  return dl_iterate_phdr(holds, address) != 0;
}

std::filesystem::path findFileHolding(const void *address) {
  Dl_info own{};
  std::array<char, PATH_MAX> folder{};
  link_map *object = nullptr;
  if (dladdr1(address, &own, reinterpret_cast<void **>(&object), RTLD_DL_LINKMAP) == 0)
    return {};
  if (std::error_code ignored; *object->l_name == '\0') // Only the executable has no name.
    return std::filesystem::read_symlink("/proc/self/exe", ignored);
  // The loader made the origin absolute when it loaded the file.
  void *handle = dlopen(own.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  if (!handle || dlinfo(handle, RTLD_DI_ORIGIN, folder.data()) != 0)
    return own.dli_fname;
  return folder.data() / std::filesystem::path(own.dli_fname).filename();
}

// The loader maps segments without checking the file's size, and a missing one raises SIGBUS.
bool isTruncatedLibrary(const std::string &path, std::uintmax_t size) {
  std::ifstream file(path, std::ios::binary);
  ElfW(Ehdr) header{};
  file.read(reinterpret_cast<char *>(&header), sizeof header);
  // The linker puts the section header table last, so a truncated file lacks its end.
  return file && std::memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 &&
         header.e_shoff + std::uintmax_t{header.e_shnum} * header.e_shentsize > size;
}

} // namespace rpn
