// Executable memory for quick code, which small programs get without a system call.
#pragma once

#include "Runtime/CodePages.h"

#include <memory>
#include <string_view>

namespace rpn::quick {

class CodeBlock {
public:
  /// Holds a copy of `code`. Throws NoExecutableMemory or std::bad_alloc.
  explicit CodeBlock(std::string_view code);
  CodeBlock(const CodeBlock &) = delete;
  CodeBlock &operator=(const CodeBlock &) = delete;
  ~CodeBlock();

  [[nodiscard]] char *data() const { return start; }

  struct Slab;

private:
  struct FreePages {
    void operator()(CodePages *pages) const;
  };

  char *start = nullptr;
  /// The code is either in a shared slab or in private pages.
  Slab *slab = nullptr;
  std::unique_ptr<CodePages, FreePages> pages;
};

} // namespace rpn::quick
