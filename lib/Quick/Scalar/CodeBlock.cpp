// Changing the protection of a page takes longer than compiling a formula, and would stop other
// code on that page. So a slab of memory is mapped twice: writable at one address, and executable
// at another. Code blocks are allocated from it in order and an address is never reused, so no CPU
// can hold stale instructions for it. A slab is divided into granules, each of which goes back to
// the system when its last block is freed.
//
// Such memory stays shared across fork. So at a fork both processes seal the slabs that exist:
// they give up the writable mappings, and start new slabs.
//
// Large code gets private pages instead, as does all code if the system refuses a second mapping.
#include "Quick/Scalar/CodeBlock.h"

#include "Platform/Fork.h"
#include "Platform/Pages.h"

#include <array>
#include <cstring>
#include <mutex>
#include <utility>
#include <vector>

namespace rpn::quick {

static constexpr std::size_t slabSize = std::size_t{1} << 20;
static constexpr std::size_t largestShared = slabSize / 32;
/// The unit in which memory is given back. It is a multiple of the page size on any machine.
static constexpr std::size_t granuleSize = std::size_t{64} << 10;
static constexpr std::size_t blockAlignment = 64;

struct CodeBlock::Slab {
  char *executable = nullptr;
  /// Null once the slab is sealed.
  char *writable = nullptr;
  std::size_t used = 0;
  /// The number of live blocks, in the whole slab and in each granule.
  std::size_t blockCount = 0;
  std::array<std::uint16_t, slabSize / granuleSize> blocksInGranule{};
};

namespace {

using Slab = CodeBlock::Slab;

class Slabs {
public:
  /// Copies `code` into a slab. Gives the slab and the code's executable address, or nulls if the
  /// system has no slab to give.
  std::pair<Slab *, char *> add(std::string_view code) {
    const std::scoped_lock lock(mutex);
    // No block crosses into another granule.
    if (current && current->used % granuleSize + code.size() > granuleSize)
      advance(granuleSize - current->used % granuleSize);
    if (!current && !open())
      return {};
    Slab *slab = current;
    char *start = slab->executable + slab->used;
    std::memcpy(slab->writable + slab->used, code.data(), code.size());
    __builtin___clear_cache(start, start + code.size());
    ++slab->blockCount;
    ++slab->blocksInGranule[slab->used / granuleSize];
    advance((code.size() + blockAlignment - 1) / blockAlignment * blockAlignment);
    return {slab, start};
  }

  void remove(Slab *slab, const char *start) {
    const std::scoped_lock lock(mutex);
    const std::size_t granule = static_cast<std::size_t>(start - slab->executable) / granuleSize;
    --slab->blockCount;
    --slab->blocksInGranule[granule];
    collect(slab, granule);
  }

  void lockForFork() { mutex.lock(); }

  void sealAfterFork() {
    current = nullptr;
    while (!unsealed.empty()) {
      Slab *slab = unsealed.back();
      seal(slab);
      collect(slab, 0);
    }
    mutex.unlock();
  }

private:
  bool open() {
    if (isRefused)
      return false;
    unsealed.reserve(unsealed.size() + 1);
    auto slab = std::make_unique<Slab>();
    const TwinPages pages = mapTwinPages(slabSize);
    isRefused = pages.status == PageStatus::Forbidden;
    if (pages.status != PageStatus::Done)
      return false;
    *slab = {pages.executable, pages.writable};
    unsealed.push_back(current = slab.release());
    return true;
  }

  void advance(std::size_t bytes) {
    Slab *slab = current;
    const std::size_t granule = slab->used / granuleSize;
    slab->used += bytes;
    current = slab->used == slabSize ? nullptr : slab;
    collect(slab, granule);
  }

  /// Frees the slab or the granule, if it has no blocks and will get none.
  void collect(Slab *slab, std::size_t granule) {
    if (slab != current && slab->blockCount == 0) {
      seal(slab);
      releasePages({slab->executable, slabSize});
      delete slab;
    } else if (slab->writable && slab->blocksInGranule[granule] == 0 &&
               granule < slab->used / granuleSize) {
      discardTwinPages({slab->writable + granule * granuleSize, granuleSize});
    }
  }

  void seal(Slab *slab) {
    if (slab->writable)
      releasePages({std::exchange(slab->writable, nullptr), slabSize});
    std::erase(unsealed, slab);
  }

  std::mutex mutex;
  Slab *current = nullptr;
  std::vector<Slab *> unsealed;
  bool isRefused = false;
};

/// Never destroyed, so that a program in a static object can outlive everything else.
Slabs *slabs = nullptr;

[[gnu::constructor]] void watchForks() {
  slabs = new Slabs;
  const auto seal = [] { slabs->sealAfterFork(); };
  callAroundFork([] { slabs->lockForFork(); }, seal, seal);
}

} // namespace

void CodeBlock::FreePages::operator()(CodePages *pages) const {
  const NoFork noFork;
  delete pages;
}

CodeBlock::CodeBlock(std::string_view code) {
  if (CodePages::areForbidden())
    throw NoExecutableMemory();
  if (code.size() <= largestShared)
    std::tie(slab, start) = slabs->add(code);
  if (slab)
    return;
  {
    const NoFork noFork;
    pages.reset(new CodePages(code.size()));
  }
  start = pages->data();
  std::memcpy(start, code.data(), code.size());
  pages->seal();
}

CodeBlock::~CodeBlock() {
  if (slab)
    slabs->remove(slab, start);
}

} // namespace rpn::quick
