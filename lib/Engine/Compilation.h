// What code for this process is made from.
#pragma once

#include "Driver/CodeRequest.h"

namespace rpn {

/// It refers to a PreparedProgram, or in the background to a copy.
struct Compilation {
  /// The caller adds what the code is to export.
  [[nodiscard]] CodeRequest request() const { return request(module); }
  /// The same for a module with the functions of this one, and another top level.
  [[nodiscard]] CodeRequest request(const Module &variant) const;

  const Module &module;
  const EffectTable &effects;
  const Source &source;
  const Options &options;
  /// Code holds this address. Compiling never follows it.
  const Host *host;
  /// As in CodeRequest.
  const std::atomic<bool> *isAbandoned = nullptr;
};

} // namespace rpn
