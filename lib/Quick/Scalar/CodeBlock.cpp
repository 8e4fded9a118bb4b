// Changing the protection of a page takes longer than compiling a formula, and would stop other
// code on that page. So a chunk of memory is mapped twice: writable at one address, and executable
// at another. Code blocks are allocated from it in order and an address is never reused, so no CPU
// can hold stale instructions for it. A chunk is divided into granules, each of which goes back to
// the system when its last block is freed.
//
// Such memory stays shared across fork. So at a fork both processes seal the chunks that exist:
// they give up the writable mappings, and start new chunks.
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

static constexpr std::size_t chunkSize = std::size_t{1} << 20;
static constexpr std::size_t largestShared = chunkSize / 32;
/// The unit in which memory is given back. It is a multiple of the page size on any machine.
static constexpr std::size_t granuleSize = std::size_t{64} << 10;
static constexpr std::size_t blockAlignment = 64;

struct CodeBlock::Chunk {
  char *executable = nullptr;
  /// Null once the chunk is sealed.
  char *writable = nullptr;
  std::size_t used = 0;
  /// The number of live blocks, in the whole chunk and in each granule.
  std::size_t blockCount = 0;
  std::array<std::uint16_t, chunkSize / granuleSize> blocksInGranule{};
};

namespace {

using Chunk = CodeBlock::Chunk;

class Chunks {
public:
  /// Copies `code` into a chunk. Gives the chunk and the code's executable address, or nulls if the
  /// system has no chunk to give.
  std::pair<Chunk *, char *> add(std::string_view code) {
    const std::scoped_lock lock(mutex);
    // No block crosses into another granule.
    if (current && current->used % granuleSize + code.size() > granuleSize)
      advance(granuleSize - current->used % granuleSize);
    if (!current && !open())
      return {};
    Chunk *chunk = current;
    char *start = chunk->executable + chunk->used;
    std::memcpy(chunk->writable + chunk->used, code.data(), code.size());
    __builtin___clear_cache(start, start + code.size());
    ++chunk->blockCount;
    ++chunk->blocksInGranule[chunk->used / granuleSize];
    advance((code.size() + blockAlignment - 1) / blockAlignment * blockAlignment);
    return {chunk, start};
  }

  void remove(Chunk *chunk, const char *start) {
    const std::scoped_lock lock(mutex);
    const std::size_t granule = static_cast<std::size_t>(start - chunk->executable) / granuleSize;
    --chunk->blockCount;
    --chunk->blocksInGranule[granule];
    collect(chunk, granule);
  }

  void lockForFork() { mutex.lock(); }

  void sealAfterFork() {
    current = nullptr;
    while (!unsealed.empty()) {
      Chunk *chunk = unsealed.back();
      seal(chunk);
      collect(chunk, 0);
    }
    mutex.unlock();
  }

private:
  bool open() {
    if (isRefused)
      return false;
    unsealed.reserve(unsealed.size() + 1);
    auto chunk = std::make_unique<Chunk>();
    const TwinPages pages = mapTwinPages(chunkSize);
    isRefused = pages.status == PageStatus::Forbidden;
    if (pages.status != PageStatus::Done)
      return false;
    *chunk = {pages.executable, pages.writable};
    unsealed.push_back(current = chunk.release());
    return true;
  }

  void advance(std::size_t bytes) {
    Chunk *chunk = current;
    const std::size_t granule = chunk->used / granuleSize;
    chunk->used += bytes;
    current = chunk->used == chunkSize ? nullptr : chunk;
    collect(chunk, granule);
  }

  /// Frees the chunk or the granule, if it has no blocks and will get none.
  void collect(Chunk *chunk, std::size_t granule) {
    if (chunk != current && chunk->blockCount == 0) {
      seal(chunk);
      releasePages({chunk->executable, chunkSize});
      delete chunk;
    } else if (chunk->writable && chunk->blocksInGranule[granule] == 0 &&
               granule < chunk->used / granuleSize) {
      discardTwinPages({chunk->writable + granule * granuleSize, granuleSize});
    }
  }

  void seal(Chunk *chunk) {
    if (chunk->writable)
      releasePages({std::exchange(chunk->writable, nullptr), chunkSize});
    std::erase(unsealed, chunk);
  }

  std::mutex mutex;
  Chunk *current = nullptr;
  std::vector<Chunk *> unsealed;
  bool isRefused = false;
};

/// Never destroyed, so that a program in a static object can outlive everything else.
Chunks *chunks = nullptr;

[[gnu::constructor]] void watchForks() {
  chunks = new Chunks;
  const auto seal = [] { chunks->sealAfterFork(); };
  callAroundFork([] { chunks->lockForFork(); }, seal, seal);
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
    std::tie(chunk, start) = chunks->add(code);
  if (chunk)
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
  if (chunk)
    chunks->remove(chunk, start);
}

} // namespace rpn::quick
