#include "Interp/Interpreter.h"

#include "Basic/SmallBuffer.h"
#include "Interp/Frame.h"

namespace rpn {
namespace {

/// Keeps the frames of calls on the heap, so a recursive program needs no native stack.
class CallStack {
public:
  CallStack(Execution &execution, const EffectTable &effects)
      : execution(execution), effects(effects) {}

  /// Resumes the top level's frame, which has stopped at a Call, and runs it up to its Return.
  const Node *finish(Frame frame) {
    while (frame.node->op == Op::Call || !callers.empty()) {
      frame = frame.node->op == Op::Call ? call(frame) : leave(frame);
      frame.node = runToCallOrReturn(execution, frame, isInspected);
    }
    return frame.node;
  }

private:
  /// The unused part of `slabs`. A frame never moves once it is allocated there.
  struct FreeSpace {
    std::size_t nextSlab = 0;
    std::span<Cell> cells;
  };
  struct Caller {
    Frame frame;
    FreeSpace free;
    bool isInspected;
  };

  /// Gives the frame to go on with: the callee's, or after an extern the caller's.
  Frame call(Frame caller) {
    const FunctionId id = caller.node->callee();
    const Function &callee = execution.host.module.functions[id];
    const Caller saved{caller, free, isInspected};
    Cell *arguments = allocate(callee.params.size() + callee.nodes.size());
    if (!arguments)
      execution.raise({Diag::CallDepth, caller.function->ranges[caller.position()]},
                      static_cast<std::int64_t>(execution.host.options.limits.callDepth));
    Cell *values = caller.copyOperands(arguments);
    if (!callee.isExtern()) {
      callers.push_back(saved);
      isInspected = needsInspection(execution.host.options, effects[id]);
      return {&callee, callee.nodes.data(), arguments, values,
              caller.depthLeft - (effects[id].isDeep ? 1 : 0)};
    }
    execution.callExtern(id, arguments, caller.values + raw(caller.position()));
    free = saved.free;
    ++caller.node;
    return caller;
  }

  /// Returns to the caller. The results go to the Call node and the Result nodes after it.
  Frame leave(const Frame &callee) {
    Frame caller = callers.back().frame;
    callee.copyOperands(caller.values + raw(caller.position()));
    free = callers.back().free;
    isInspected = callers.back().isInspected;
    callers.pop_back();
    ++caller.node;
    return caller;
  }

  /// Allocates a frame. Gives null once the frames would take more than about 1 GiB, far beyond a
  /// thread's stack.
  Cell *allocate(std::size_t size) {
    constexpr std::size_t firstSlab = 1024;
    constexpr std::size_t mostSlabs = 17;
    while (free.cells.size() <= size) {
      if (free.nextSlab == mostSlabs)
        return nullptr;
      const std::size_t slabSize = firstSlab << free.nextSlab;
      if (free.nextSlab == slabs.size())
        slabs.push_back(std::make_unique_for_overwrite<Cell[]>(slabSize));
      free.cells = {slabs[free.nextSlab++].get(), slabSize};
    }
    return std::exchange(free.cells, free.cells.subspan(size)).data();
  }

  Execution &execution;
  const EffectTable &effects;
  /// What needsInspection() says of the function that is running.
  bool isInspected = needsInspection(execution.host.options, effects[FunctionId::Main]);
  std::vector<Caller> callers;
  /// The memory for frames. Each slab is twice the size of the one before.
  std::vector<std::unique_ptr<Cell[]>> slabs;
  FreeSpace free;
};

[[gnu::noinline]] const Node *finishWithCalls(Execution &execution, const EffectTable &effects,
                                              Frame frame) {
  return CallStack(execution, effects).finish(frame);
}

} // namespace

void interpret(Execution &execution, const EffectTable &effects, const Cell *arguments,
               Cell *results) {
  const Function &main = execution.host.module.main();
  SmallBuffer<Cell, 512> values(main.nodes.size());
  Frame frame{&main, main.nodes.data(), arguments, values.data(),
              execution.host.options.limits.callDepth};
  frame.node = runToCallOrReturn(
      execution, frame, needsInspection(execution.host.options, effects[FunctionId::Main]));
  if (frame.node->op == Op::Call)
    frame.node = finishWithCalls(execution, effects, frame);
  frame.copyOperands(results);
}

} // namespace rpn
