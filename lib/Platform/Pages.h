// Memory straight from the system, in whole pages.
#pragma once

#include <cstdint>
#include <span>

namespace rpn {

std::size_t pageSize();

/// Returns addresses that cannot be used until protectPages(). Throws std::bad_alloc.
std::span<char> reservePages(std::size_t size);
/// Gives the addresses back, with any memory behind them.
void releasePages(std::span<char> pages);
/// Gives back only the memory. The pages keep their protection, and their bytes become undefined.
void discardPages(std::span<char> pages);

/// Pages are always readable, and never both of these.
enum class Protection : std::uint8_t { Writable, Executable };
enum class PageStatus : std::uint8_t {
  Done,
  NoMemory,
  /// The process may not do this, and so need not try again.
  Forbidden,
};

PageStatus protectPages(std::span<char> pages, Protection protection);

/// The same memory at two addresses. It stays shared with a child of fork. Each of the two mappings
/// is given back with releasePages().
struct TwinPages {
  /// The addresses are null unless this is Done.
  PageStatus status;
  char *writable = nullptr;
  char *executable = nullptr;
};

TwinPages mapTwinPages(std::size_t size);
/// As discardPages(), for a part of the writable mapping and its twin.
void discardTwinPages(std::span<char> writable);

/// Whether any limit on this process's memory leaves room for so many more bytes.
bool isWithinMemoryLimit(std::size_t bytes);

} // namespace rpn
