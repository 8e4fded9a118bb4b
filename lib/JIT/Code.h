// Machine code in this process. This header is free of LLVM's.
#pragma once

#include "CodeGen/CodeGen.h"
#include "JIT/Announcement.h"

namespace llvm::orc {
class JITDylib;
} // namespace llvm::orc

namespace rpn {

/// Owns the code, and frees it when destroyed. Any number of threads may create these at once.
class Code {
public:
  /// Compiles and links `request`, whose way in is the symbol `name`. Throws Error.
  Code(const CodeRequest &request, const std::string &name);
  Code(const Code &) = delete;
  Code &operator=(const Code &) = delete;
  ~Code();

  [[nodiscard]] void *address() const { return start; }

private:
  void unload();

  llvm::orc::JITDylib *library = nullptr;
  void *start = nullptr;
  std::optional<Announcement> announcement;
};

} // namespace rpn
