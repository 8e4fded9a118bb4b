// What LLVM is asked to make of lowered Indexed RPN.
#pragma once

#include "Transform/Kernel/Lanes.h"

#include <atomic>

namespace rpn {

struct Host;

struct CodeRequest {
  const Module &module;
  const Source &source;
  const Options &options;
  /// In place of that of the options.
  Math math = options.math;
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
  /// Of the interface's kernel; null for the plain one.
  const KernelLayout *layout = nullptr;
  /// Set in the background: the work then takes one thread, and gives up soon after this is true.
  const std::atomic<bool> *isAbandoned = nullptr;
};

/// A kernel of more nodes has one register for each value. Independent chains of operations hide
/// each other's latency, but a large program has chains enough, and would only spill more.
inline constexpr std::size_t largestUnrolledKernel = 400;

enum class CodeFormat : std::uint8_t { Object, Assembly, LLVM };

} // namespace rpn
