// The orders in which the passes run. A pipeline is a list of passes.
#pragma once

#include "Passes/Passes.h"

namespace rpn::pipeline {

/// A pipeline with more passes at its end.
template <std::size_t Count, std::same_as<PassId>... More>
constexpr auto extend(const std::array<PassId, Count> &first, More... more) {
  return std::apply([&](auto... passes) { return std::array{passes..., more...}; }, first);
}

/// Leaves only the operations that derivatives and back ends know.
inline constexpr std::array expand{PassId::ExpandFormulas, PassId::SplitComplex};

inline constexpr auto leaveOutGaps = extend(expand, PassId::LeaveOutGaps);
inline constexpr auto differentiate = extend(expand, PassId::Differentiate);
inline constexpr auto planRows = extend(expand, PassId::PlanRows);

/// Gives the top level the ports that its callers see, which is all that a C header needs.
inline constexpr auto settlePorts =
    extend(expand, PassId::CollapseRows, PassId::LowerLiterals, PassId::LowerPorts);

/// For C output. Optimising is left to the C compiler, so that the file reads like the IR.
inline constexpr auto lowerForC = extend(settlePorts, PassId::Lower);

/// For the interpreter, the quick tier and LLVM.
inline constexpr auto prepare =
    extend(settlePorts, PassId::VersionLoops, PassId::Lower, PassId::Simplify);

/// Follows `prepare` if the top level is to take several rows at once. The quick tier and LLVM both
/// start from its result, so they make the same choices, and give the same bits.
inline constexpr std::array lanes{PassId::Flatten, PassId::MarkPowers};

struct Named {
  std::string_view name;
  std::span<const PassId> passes;
};

/// The pipelines that rpn-opt takes in the place of a pass.
inline constexpr auto named =
    std::to_array<Named>({{"expand", expand}, {"prepare", prepare}, {"lanes", lanes}});

} // namespace rpn::pipeline
