// Runs passes. Around each one, the runner does all that is the same for every pass: it skips what
// the options turn off, reports the time and the IR to the host, and in a build with assertions
// checks the needs before the pass and verifies the module after it.
#pragma once

#include "Passes/Pipelines.h"
#include "Transform/Kernel/Hoist.h"
#include "Transform/Rows/Gaps.h"
#include "Transform/Rows/RowPlan.h"
#include "Transform/Transforms.h"

namespace rpn {

/// What passes are told besides their module. A caller sets the fields that its passes read.
struct PassContext {
  const Source &source;
  const Options &options;
  /// The functions that drop-unreachable must keep besides the top level.
  std::span<const FunctionId> exports{};
  /// The array parameter that spread-param replaces, and its length.
  std::string_view spreadName{};
  std::size_t spreadLength = 0;
  /// The columns that may have gaps, for leave-out-gaps.
  const GapBits *gapBits = nullptr;
  /// The parameters that differentiate derives by.
  std::span<const std::string> gradientBy{};
  ArrayPassing passing = ArrayPassing::Handles;
  /// The host wants to be polled, so lowering counts steps even without a limit on them.
  bool polls = false;
  /// The layout of the kernel, for hoist and mark-powers. Empty stands for the plain layout.
  std::span<const PortLayout> ports{};
};

/// The module that passes work on, and what they make of it.
class PassTarget {
public:
  /// Passes change the module itself.
  static PassTarget inPlace(Module &module) { return {module, &module}; }
  /// Passes change a copy, which is made only once one of them has work to do.
  static PassTarget copyOf(const Module &module) { return {module, nullptr}; }

  [[nodiscard]] const Module &get() const { return copy ? *copy : original; }
  Module &edit() { return editable ? *editable : copy ? *copy : copy.emplace(original); }

  /// A pass that divides the module into several leaves it as it is, and hands them over with one
  /// of these two. Each tells whether there are any. Such a pass must be the last of its pipeline.
  bool divideInto(RowPlan plan) { return !rowPlan.emplace(std::move(plan)).stages.empty(); }
  bool divideInto(std::optional<Hoisted> parts) { return (hoisted = std::move(parts)).has_value(); }

  /// Visits the modules that a pass has divided this one into, in the order in which they run. If
  /// there are none, visits the module itself.
  template <class Action>
  void forEachOutput(Action action) {
    if (rowPlan) {
      std::ranges::for_each(rowPlan->stages, action, &RowPlan::Stage::module);
    } else if (hoisted) {
      std::ranges::for_each(hoisted->preludes, action, &Hoisted::Prelude::module);
      action(hoisted->rest);
    } else {
      action(edit());
    }
  }

  std::optional<RowPlan> rowPlan;
  std::optional<Hoisted> hoisted;

private:
  PassTarget(const Module &original, Module *editable) : original(original), editable(editable) {}

  const Module &original;
  Module *editable;
  std::optional<Module> copy;
};

/// All of these throw Error.
void runPasses(std::span<const PassId> passes, PassTarget &target, const PassContext &context);

inline void runPass(PassId pass, PassTarget &target, const PassContext &context) {
  runPasses({&pass, 1}, target, context);
}
inline void runPasses(std::span<const PassId> passes, Module &module, const PassContext &context) {
  PassTarget target = PassTarget::inPlace(module);
  runPasses(passes, target, context);
}
inline void runPass(PassId pass, Module &module, const PassContext &context) {
  runPasses({&pass, 1}, module, context);
}

} // namespace rpn
