// Linux allows a process about 65,000 mappings, and counts neighbouring pages as one only if they
// have the same protection. So a program's code and constants share executable pages, all programs
// take theirs from a few large slabs, and freed pages give up their memory but stay executable.
#include "Runtime/CodePages.h"

#include "Basic/Diagnostics.h"
#include "Platform/Pages.h"

#include <atomic>
#include <bit>
#include <cstring>
#include <map>
#include <mutex>
#include <utility>

namespace rpn {
namespace {

constexpr std::size_t slabSize = std::size_t{4} << 20;
/// Larger code gets a mapping of its own.
constexpr std::size_t largestPooled = slabSize / 8;

std::atomic<bool> isSealingRefused = false;

/// Pools ranges of pages. Sizes are powers of two, so that a freed range fits a later program.
/// Rounding up is free, since untouched pages take no memory.
class Pool {
public:
  std::span<char> take(std::size_t size) {
    if (size > largestPooled)
      return reservePages(size);
    const std::scoped_lock lock(mutex);
    SizeClass &own = classes[size];
    if (!own.freed.empty()) {
      char *start = own.freed.back();
      own.freed.pop_back();
      return {start, size};
    }
    // Reserve room for every range of this size to be freed, so that giveBack() cannot fail.
    own.freed.reserve(std::bit_ceil(++own.count));
    if (unused.size() < size)
      unused = reservePages(slabSize);
    return std::exchange(unused, unused.subspan(size)).first(size);
  }

  void giveBack(std::span<char> pages) {
    if (pages.size() > largestPooled) {
      releasePages(pages);
      return;
    }
    discardPages(pages);
    const std::scoped_lock lock(mutex);
    classes[pages.size()].freed.push_back(pages.data());
  }

private:
  struct SizeClass {
    std::size_t count = 0;
    std::vector<char *> freed;
  };

  std::mutex mutex;
  std::map<std::size_t, SizeClass> classes;
  std::span<char> unused;
};

/// Never destroyed, so that a program in a static object can outlive everything else.
Pool &pool() {
  static Pool &instance = *new Pool;
  return instance;
}

} // namespace

NoExecutableMemory::NoExecutableMemory() : Error({makeDiagnostic(Diag::NoExecutableMemory)}) {}

CodePages::CodePages(std::size_t size)
    : pages(pool().take(std::bit_ceil(std::max(size, pageSize())))) {
  if (protectPages(pages, Protection::Writable) != PageStatus::Done) {
    pool().giveBack(pages);
    throw std::bad_alloc();
  }
  // Where memory is locked, freed pages keep their old bytes.
  std::memset(pages.data(), 0, size);
}

CodePages::~CodePages() { pool().giveBack(pages); }

void CodePages::seal() {
  const PageStatus status = protectPages(pages, Protection::Executable);
  if (status == PageStatus::NoMemory)
    throw std::bad_alloc();
  if (status == PageStatus::Forbidden) {
    isSealingRefused = true;
    throw NoExecutableMemory();
  }
  __builtin___clear_cache(pages.data(), pages.data() + pages.size());
}

bool CodePages::areForbidden() { return isSealingRefused; }

} // namespace rpn
