#include "Platform/Pages.h"

#include <cerrno>
#include <new>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

namespace rpn {

/// Returns null on failure. The system commits no memory until a page is touched.
static char *mapAnonymous(std::size_t size, int protection, int sharing) {
  void *start = mmap(nullptr, size, protection, sharing | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return start == MAP_FAILED ? nullptr : static_cast<char *>(start);
}

std::size_t pageSize() { return sysconf(_SC_PAGESIZE); }

std::span<char> reservePages(std::size_t size) {
  char *start = mapAnonymous(size, PROT_NONE, MAP_PRIVATE);
  if (!start)
    throw std::bad_alloc();
  return {start, size};
}

void releasePages(std::span<char> pages) { munmap(pages.data(), pages.size()); }

void discardPages(std::span<char> pages) { madvise(pages.data(), pages.size(), MADV_DONTNEED); }

PageStatus protectPages(std::span<char> pages, Protection protection) {
  const int flags = PROT_READ | (protection == Protection::Writable ? PROT_WRITE : PROT_EXEC);
  if (mprotect(pages.data(), pages.size(), flags) == 0)
    return PageStatus::Done;
  return errno == ENOMEM ? PageStatus::NoMemory : PageStatus::Forbidden;
}

TwinPages mapTwinPages(std::size_t size) {
  char *writable = mapAnonymous(size, PROT_READ | PROT_WRITE, MAP_SHARED);
  if (!writable)
    return {PageStatus::NoMemory};
  // With an old size of 0, mremap maps the same pages again. If the system forbids making memory
  // executable, that applies to this mapping as to any other.
  if (void *second = mremap(writable, 0, size, MREMAP_MAYMOVE); second != MAP_FAILED) {
    const std::span twin(static_cast<char *>(second), size);
    if (protectPages(twin, Protection::Executable) == PageStatus::Done)
      return {PageStatus::Done, writable, twin.data()};
    releasePages(twin);
  }
  releasePages({writable, size});
  return {PageStatus::Forbidden};
}

void discardTwinPages(std::span<char> writable) {
  madvise(writable.data(), writable.size(), MADV_REMOVE);
}

bool isWithinMemoryLimit(std::size_t bytes) {
  auto isLimited = [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  };
  if (!isLimited(RLIMIT_AS) && !isLimited(RLIMIT_DATA))
    return true;
  char *room = mapAnonymous(bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE);
  if (room)
    releasePages({room, bytes});
  return room != nullptr;
}

} // namespace rpn
