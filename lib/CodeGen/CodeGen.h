// From lowered Indexed RPN to machine code. This header is free of LLVM's.
#pragma once

#include "IR/Interface.h"
#include "rpn/Options.h"

namespace rpn {

struct Host;

struct CodeRequest {
  const Module &module;
  const Source &source;
  const Options &options;
  Interface interface{};
  /// Set for the JIT: the code is for this process and its CPU, and reports to this host. Otherwise
  /// it carries its own runtime.
  const Host *host = nullptr;
  /// If not empty, exports the top level's rpn_entry under this name.
  std::string entryName{};
  /// "x86_64", "aarch64" or a triple; empty for this machine's.
  std::string target{};
  /// A CPU of the target or "native"; empty for the target's baseline.
  std::string cpu{};
};

enum class CodeFormat : std::uint8_t { Object, Assembly, LLVM };

/// Throws Error.
std::string generateCode(const CodeRequest &request, CodeFormat format);

} // namespace rpn
