// Memory straight from the system, in whole pages.
#pragma once

#include <cstdint>
#include <span>

namespace rpn {

std::size_t pageSize();

/// Reserves address space, which is inaccessible until protectPages(). Throws std::bad_alloc.
std::span<char> reservePages(std::size_t size);
/// Unmaps the pages, which frees both the addresses and any memory behind them.
void releasePages(std::span<char> pages);
/// Frees only the memory. The pages keep their protection, and their bytes become undefined.
void discardPages(std::span<char> pages);

/// Pages with either protection are readable. They are never both writable and executable.
enum class Protection : std::uint8_t { Writable, Executable };
enum class PageStatus : std::uint8_t {
  Done,
  NoMemory,
  /// The system forbids this to the process, so there is no point in trying again.
  Forbidden,
};

PageStatus protectPages(std::span<char> pages, Protection protection);

/// The same memory mapped at two addresses. It stays shared with a child of fork. Each of the two
/// mappings must be freed with releasePages().
struct TwinPages {
  /// The addresses are null unless the status is Done.
  PageStatus status;
  char *writable = nullptr;
  char *executable = nullptr;
};

TwinPages mapTwinPages(std::size_t size);
/// Like discardPages(), for a range of the writable mapping and the same range of its twin.
void discardTwinPages(std::span<char> writable);

/// Whether the process's memory limits, if it has any, leave room for `bytes` more.
bool isWithinMemoryLimit(std::size_t bytes);

} // namespace rpn
