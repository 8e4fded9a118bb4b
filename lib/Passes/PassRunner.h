// Runs passes, and does the work that is common to all of them. The runner skips a pass that the
// options turn off, and reports the time and the IR to the host. In a build with assertions it also
// checks the needs before each pass, and verifies the module after it.
#pragma once

#include "Passes/Pipelines.h"
#include "Transform/Kernel/Hoist.h"
#include "Transform/Rows/Gaps.h"
#include "Transform/Rows/RowPlan.h"
#include "Transform/Transforms.h"

namespace rpn {

/// What passes take as input besides the module. A caller sets the fields that its passes read.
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
  /// The parameters by which the pass `differentiate` takes derivatives.
  std::span<const std::string> gradientBy{};
  ArrayPassing passing = ArrayPassing::Handles;
  /// The host wants to be polled, so lowering counts steps even without a limit on them.
  bool polls = false;
  /// The layout of the kernel, for hoist and mark-powers. Empty stands for the plain layout.
  std::span<const PortLayout> ports{};
};

/// The module that passes work on, and any modules into which they divide it.
class PassTarget {
public:
  /// Passes change the module itself.
  static PassTarget inPlace(Module &module) { return {module, &module}; }
  /// Passes change a copy, which is made only once one of them has work to do.
  static PassTarget copyOf(const Module &module) { return {module, nullptr}; }

  [[nodiscard]] const Module &get() const { return copy ? *copy : original; }
  Module &edit() { return editable ? *editable : copy ? *copy : copy.emplace(original); }

  /// A pass that divides the module into several leaves the original unchanged, and hands the new
  /// modules to divideInto(), which returns whether there are any. Such a pass must be the last of
  /// its pipeline.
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

/// Every form of runPasses() and runPass() can throw Error.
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
