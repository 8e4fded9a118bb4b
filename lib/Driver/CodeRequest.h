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
  /// Overrides `options.math`.
  Math math = options.math;
  Interface interface{};
  /// Set for the JIT: the code is for this process and its CPU, and reports to this host. If null,
  /// the code carries its own copy of the runtime.
  const Host *host = nullptr;
  /// If not empty, exports the top level's rpn_entry under this name.
  std::string entryName{};
  /// "x86_64", "aarch64" or a triple; empty for this machine's.
  std::string target{};
  /// A CPU of the target or "native"; empty for the target's baseline.
  std::string cpu{};
  /// The layout of the interface's kernel; null for the plain layout.
  const KernelLayout *layout = nullptr;
  /// Set for a compilation in the background, which then uses only one thread, and gives up soon
  /// after the flag becomes true.
  const std::atomic<bool> *isAbandoned = nullptr;
};

/// A kernel of more nodes than this is not unrolled, and so has one register for each value.
/// Unrolling gives independent chains of operations, which hide each other's latency. But a large
/// program has enough such chains already, and would only spill more.
inline constexpr std::size_t largestUnrolledKernel = 400;

enum class CodeFormat : std::uint8_t { Object, Assembly, LLVM };

} // namespace rpn
