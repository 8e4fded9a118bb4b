#include "Interp/Interpreter.h"

#include "Basic/SmallBuffer.h"
#include "rpn/detail/Rules.h"

#include <memory>

namespace rpn {
namespace {

/// Calls keep their values on the heap, so recursion in a program is none in the interpreter.
class Interpreter {
public:
  Interpreter(Run &run, const EffectTable &effects)
      : run(run), module(run.host.module), effects(effects),
        depthLeft(run.host.options.limits.callDepth) {}

  void execute(const Cell *mainArguments, Cell *results) {
    SmallBuffer<Cell, 512> values(module.main().nodes.size());
    Frame frame{&module.main(), module.main().nodes.data(), mainArguments, values.data()};
    while (true) {
      frame.node = runToCallOrReturn(frame);
      if (frame.node->op == Op::Call) {
        frame = call(frame);
        continue;
      }
      Cell *into = callers.empty() ? results : &callers.back().frame.result();
      for (const NodeId result : frame.function->operands(*frame.node))
        *into++ = frame.values[raw(result)];
      if (callers.empty())
        return;
      frame = callers.back().frame;
      depthLeft = callers.back().depthLeft;
      free = callers.back().free;
      callers.pop_back();
      ++frame.node;
    }
  }

private:
  struct Frame {
    const Function *function;
    const Node *node;
    const Cell *arguments;
    /// Parallel to the function's nodes.
    Cell *values;

    [[nodiscard]] Cell &result() const { return values[node - function->nodes.data()]; }
  };
  /// The unused part of the chunks, in which frames never move.
  struct FreeSpace {
    std::size_t nextChunk = 0;
    std::span<Cell> cells;
  };
  struct Caller {
    Frame frame;
    std::uint64_t depthLeft;
    FreeSpace free;
  };

  [[noreturn]] void raise(const Function &function, const Node *node, Diag fault,
                          std::int64_t a = 0, std::int64_t b = 0) const {
    run.raise({fault, function.ranges[NodeId(node - function.nodes.data())]}, a, b);
  }

  static std::int64_t lengthOf(Cell array) {
    return (static_cast<const rpn_block *>(array.pointer) - 1)->length;
  }

  const Node *runToCallOrReturn(const Frame &frame) {
    const Function &function = *frame.function;
    const Node *const nodes = function.nodes.data();
    const Cell *const arguments = frame.arguments;
    Cell *const values = frame.values;
    const bool wraps = module.wraps;
    const Node *node = frame.node;
    Cell *result = &frame.result();
    auto operand = [&](std::size_t i) -> Cell & { return values[raw(node->operand(i))]; };
    auto element = [&]() -> Cell & {
      const std::int64_t index = operand(1).i;
      if (index < 0 || index >= lengthOf(operand(0)))
        raise(function, node, Diag::IndexOutOfBounds, index, lengthOf(operand(0)));
      return static_cast<Cell *>(operand(0).pointer)[index];
    };
    auto typeOfOperand = [&] { return nodes[raw(node->operand(0))].type; };
    while (true) {
      switch (node->op) {
#define RPN_OP(Id, ...)                                                                            \
  case Op::Id:                                                                                     \
    if (const auto fault = evaluate<Op::Id>(*node, values, wraps, *result))                        \
      raise(function, node, *fault, 0, node->info().arity > 1 ? operand(1).i : 0);                 \
    break;
#define RPN_LIBM RPN_OP
#include "rpn/detail/Ops.def"
      case Op::Int:
      case Op::Float: result->i = node->bits(); break;
      case Op::Param: *result = arguments[node->index()]; break;
      case Op::Bind:
      case Op::NameRef:
      case Op::Load: *result = operand(0); break;
      case Op::Cast:
        *result =
            typeOfOperand() == node->type ? operand(0) : Cell{.f = static_cast<double>(operand(0).i)};
        break;
      case Op::Truth: result->i = operand(0).f != 0 ? 1 : 0; break;
      case Op::Powi: result->f = detail::multipliedPower(operand(0).f, node->integer()); break;
      case Op::Var: result->i = 0; break;
      case Op::Store: operand(0) = operand(1); break;
      case Op::BrFalse:
        if (typeOfOperand() == Type::Float ? operand(0).f != 0 : operand(0).i != 0)
          break;
        [[fallthrough]];
      case Op::Jmp:
        result = values + node->index();
        node = nodes + node->index();
        continue;
      case Op::Call:
      case Op::Return: return node;
      case Op::Print: print(function, *node, values); break;
      case Op::NewArray: result->pointer = newArray(function, node, operand(0).i, operand(1)); break;
      case Op::Length: result->i = lengthOf(operand(0)); break;
      case Op::Element: *result = element(); break;
      case Op::SetElement: element() = operand(2); break;
      case Op::Release: rpn_release(&run, operand(0).pointer); break;
      case Op::Step:
        if (--run.fuel < 0)
          run.refuel({Diag::StepLimit, function.ranges[NodeId(node - nodes)]});
        break;
      case Op::CheckFinite:
        if (!std::isfinite(operand(0).f))
          raise(function, node, Diag::NotFinite);
        break;
      case Op::String:
      case Op::BlockStart:
      case Op::BlockEnd:
      case Op::Result: break;
      default: __builtin_unreachable();
      }
      ++node;
      ++result;
    }
  }

  /// Gives the frame to go on with: the callee's, or after an extern the caller's.
  Frame call(Frame caller) {
    const FunctionId id = caller.node->callee();
    const Function &callee = module.functions[id];
    const Caller saved{caller, depthLeft, free};
    Cell *arguments = allocate(callee.params.size() + callee.nodes.size());
    if (!arguments || (effects[id].isDeep && depthLeft-- == 0))
      raise(*caller.function, caller.node, Diag::CallDepth,
            static_cast<std::int64_t>(run.host.options.limits.callDepth));
    Cell *values = arguments;
    for (const NodeId argument : caller.function->operands(*caller.node))
      *values++ = caller.values[raw(argument)];
    if (!callee.isExtern()) {
      callers.push_back(saved);
      return {&callee, callee.nodes.data(), arguments, values};
    }
    caller.result() = run.callExtern(id, arguments);
    free = saved.free;
    ++caller.node;
    return caller;
  }

  /// Gives null once the frames take more than any thread's stack could.
  Cell *allocate(std::size_t size) {
    constexpr std::size_t firstChunk = 1024;
    constexpr std::size_t mostChunks = 17;
    while (free.cells.size() <= size) {
      if (free.nextChunk == mostChunks)
        return nullptr;
      const std::size_t chunkSize = firstChunk << free.nextChunk;
      if (free.nextChunk == chunks.size())
        chunks.push_back(std::make_unique_for_overwrite<Cell[]>(chunkSize));
      free.cells = {chunks[free.nextChunk++].get(), chunkSize};
    }
    return std::exchange(free.cells, free.cells.subspan(size)).data();
  }

  void *newArray(const Function &function, const Node *node, std::int64_t length, Cell fill) {
    if (length < 0)
      raise(function, node, Diag::NegativeLength, length);
    void *elements = rpn_new_array(&run, length, fill.i);
    if (!elements)
      raise(function, node, Diag::ArrayLimit, length,
            static_cast<std::int64_t>(run.host.options.limits.arrayBytes));
    return elements;
  }

  void print(const Function &function, const Node &node, const Cell *values) {
    const auto items = function.operands(node);
    if (items.empty())
      run.print("", '\n');
    for (const NodeId &item : items) {
      const Node &printed = function.nodes[item];
      run.print(printed.op == Op::String ? std::string(module.names[printed.name()])
                                         : toValue(values[raw(item)], printed.type).toString(),
                &item == &items.back() ? '\n' : ' ');
    }
  }

  Run &run;
  const Module &module;
  const EffectTable &effects;
  std::uint64_t depthLeft;
  std::vector<Caller> callers;
  /// Each is twice the size of the one before.
  std::vector<std::unique_ptr<Cell[]>> chunks;
  FreeSpace free;
};

} // namespace

void interpret(Run &run, const EffectTable &effects, const Cell *arguments, Cell *results) {
  Interpreter(run, effects).execute(arguments, results);
}

} // namespace rpn
