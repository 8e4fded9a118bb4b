// Memory for machine code, which is never writable and executable at once.
#pragma once

#include "rpn/Error.h"

#include <span>

namespace rpn {

/// The system does not let this process make memory executable.
struct NoExecutableMemory : Error {
  NoExecutableMemory();
};

/// The number of bytes that must be readable before each function. A host built with
/// -fsanitize=function looks there for the function's type before it calls.
inline constexpr std::size_t codeMargin = 16;

/// Must be created and destroyed under a NoFork.
class CodePages {
public:
  /// The bytes are zero and writable. Throws std::bad_alloc.
  explicit CodePages(std::size_t size);
  CodePages(const CodePages &) = delete;
  CodePages &operator=(const CodePages &) = delete;
  ~CodePages();

  [[nodiscard]] char *data() const { return pages.data(); }
  /// Makes the pages executable instead of writable. Throws NoExecutableMemory or std::bad_alloc.
  void seal();

  /// Whether sealing has been refused before. A process cannot lift that ban.
  static bool areForbidden();

private:
  std::span<char> pages;
};

} // namespace rpn
