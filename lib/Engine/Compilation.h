// The inputs from which the JIT compiles a program.
#pragma once

#include "Driver/CodeRequest.h"

namespace rpn {

/// Refers to the members of a PreparedProgram or, on the background thread, to copies of them.
struct Compilation {
  /// A request to compile `module`. The caller adds what the code is to export.
  [[nodiscard]] CodeRequest request() const { return request(module); }
  /// A request to compile `variant`, which has the functions of `module` but another top level.
  [[nodiscard]] CodeRequest request(const Module &variant) const;

  const Module &module;
  const EffectTable &effects;
  const Source &source;
  const Options &options;
  /// The generated code embeds this address, but the compiler never dereferences it.
  const Host *host;
  /// See CodeRequest::isAbandoned.
  const std::atomic<bool> *isAbandoned = nullptr;
};

} // namespace rpn
