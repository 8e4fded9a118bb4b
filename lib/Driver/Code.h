// LLVM's machine code, linked into this process.
#pragma once

#include "Driver/CodeRequest.h"
#include "Runtime/CodePages.h"

#include <memory>

namespace rpn {

/// Owns the code, and frees it when destroyed. Any number of threads may create these at once.
class Code {
public:
  /// Compiles and links `request`. `name` is the symbol that address() then gives. Throws Error,
  /// which may be a NoLLVM or a NoExecutableMemory.
  Code(const CodeRequest &request, const std::string &name);

  [[nodiscard]] void *address() const { return start; }

private:
  struct Loaded;
  struct Unload {
    void operator()(Loaded *loaded) const;
  };

  std::unique_ptr<Loaded, Unload> loaded;
  void *start = nullptr;
};

} // namespace rpn
