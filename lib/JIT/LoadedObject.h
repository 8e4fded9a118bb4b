// An object file linked into this process. This header is free of LLVM's.
#pragma once

#include "Runtime/CodePages.h"

#include <optional>

namespace rpn {

/// Must be created and destroyed under a NoFork.
class LoadedObject {
public:
  /// The object must write to none of its own data, and refer only to runtimeSymbols(). Throws
  /// Error, and NoExecutableMemory among those.
  LoadedObject(std::string_view object, std::string_view symbol);
  LoadedObject(const LoadedObject &) = delete;
  LoadedObject &operator=(const LoadedObject &) = delete;
  ~LoadedObject();

  /// Of the symbol.
  [[nodiscard]] void *address() const { return start; }

private:
  class Linker;

  std::optional<CodePages> pages;
  void *start = nullptr;
  /// Null for most code, through which nothing unwinds.
  void *unwindTables = nullptr;
};

} // namespace rpn
