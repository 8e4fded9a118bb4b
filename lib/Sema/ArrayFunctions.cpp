#include "Sema/ArrayFunctions.h"

#include <cmath>
#include <functional>

namespace rpn {
namespace {

class ArrayFunction {
public:
  ArrayFunction(NodeBuilder &builder, Type working) : builder(builder), working(working) {}

  NodeId sum(NodeId array) {
    return addUp(builder.length(array), [&](NodeId i) { return at(array, i); });
  }

  NodeId mean(NodeId array) {
    const NodeId total = sum(array);
    const NodeId count = builder.cast(builder.length(array), Type::Float);
    return builder.add({isComplex(working) ? Op::DivByReal : Op::Div, working, {total, count}});
  }

  NodeId dot(NodeId a, NodeId b) {
    const NodeId first = builder.length(a);
    return addUp(builder.compute(Op::MinInt, first, builder.length(b)), [&](NodeId i) {
      const NodeId factor = at(a, i);
      return apply(builtin<Op::Mul>, factor, at(b, i));
    });
  }

  NodeId extreme(NodeId array, bool isLeast) {
    const NodeId best = builder.variable(working);
    builder.store(best, working == Type::Int
                            ? builder.integer(isLeast ? INT64_MAX : INT64_MIN)
                            : builder.real(isLeast ? INFINITY : -INFINITY, working));
    const NodeId first = builder.integer(0);
    builder.countFrom(first, builder.length(array), [&](NodeId i) {
      accumulate(best, isLeast ? builtin<Op::Min> : builtin<Op::Max>, at(array, i));
    });
    return builder.load(best);
  }

  /// Linear interpolation, with the same rounding and the same treatment of infinities as NumPy's.
  NodeId interp(NodeId x, NodeId xs, NodeId ys) {
    const NodeId length = builder.length(xs);
    const NodeId last = builder.compute(Op::SubInt, length, builder.integer(1));
    const NodeId lowest = at(xs, builder.integer(0));
    builder.raiseIf(Diag::NotAscending, {test(Op::Lt, at(xs, last), lowest)});
    const NodeId left = findInterval(x, xs, length);
    const NodeId right =
        builder.compute(Op::MinInt, builder.compute(Op::AddInt, left, builder.integer(1)), last);
    const std::array corners{at(xs, left), at(xs, right), at(ys, left), at(ys, right)};
    const auto [x0, x1, y0, y1] = corners;
    const NodeId rise = real(Op::Sub, y1, y0);
    const NodeId slope = real(Op::Div, rise, real(Op::Sub, x1, x0));
    auto lineThrough = [&](NodeId px, NodeId py) {
      return real(Op::Add, real(Op::Mul, slope, real(Op::Sub, x, px)), py);
    };
    const NodeId fromLeft = lineThrough(x0, y0);
    const NodeId fromRight = lineThrough(x1, y1);
    const NodeId isAtPoint = test(Op::Eq, x, x0);
    const NodeId isLevel = builder.compute(Op::BitOr, isAtPoint, test(Op::Eq, y0, y1));
    const NodeId fallback = select(isLevel, y0, fromRight);
    const NodeId inside = select(test(Op::Ne, fromLeft, fromLeft), fallback, fromLeft);
    const NodeId isBelow = test(Op::Lt, x, lowest);
    const NodeId isOutside =
        builder.compute(Op::BitOr, isBelow, builder.compute(Op::EqInt, left, last));
    const NodeId value = select(isOutside, y0, inside);
    return select(test(Op::Ne, x, x), x, value);
  }

private:
  NodeId at(NodeId array, NodeId position) {
    return builder.convert(builder.provenElement(array, position), working);
  }
  NodeId real(Op operation, NodeId a, NodeId b) {
    return builder.add({operation, Type::Float, {a, b}});
  }
  NodeId test(Op operation, NodeId a, NodeId b) {
    return builder.add({operation, Type::Int, {a, b}});
  }
  NodeId select(NodeId condition, NodeId a, NodeId b) {
    return builder.add({Op::Select, Type::Float, {condition, a, b}});
  }

  NodeId apply(Builtin operations, NodeId a, NodeId b) {
    const Op operation = *std::ranges::find_if(operations.overloads(), [&](Op each) {
      return infoOf(each).accepts(0, working) && infoOf(each).accepts(1, working);
    });
    return builder.add({operation, working, {a, b}});
  }
  void accumulate(NodeId variable, Builtin operations, NodeId value) {
    builder.store(variable, apply(operations, builder.load(variable), value));
  }

  /// Sums term(i) for i below `count`. Floats are spread over four accumulators, so that an
  /// addition need not wait for the one before.
  NodeId addUp(NodeId count, const std::function<NodeId(NodeId)> &term) {
    const NodeId total = builder.variable(working);
    NodeId done = builder.integer(0);
    if (working != Type::Int) {
      const NodeId two = builder.integer(2);
      const NodeId rounds = builder.compute(Op::Shr, count, two);
      const std::array sums{total, builder.variable(working), builder.variable(working),
                            builder.variable(working)};
      builder.countFrom(done, rounds, [&](NodeId round) {
        const NodeId first = builder.compute(Op::Shl, round, two);
        for (std::int64_t offset = 0; const NodeId each : sums)
          accumulate(each, builtin<Op::Add>,
                     term(builder.compute(Op::AddInt, first, builder.integer(offset++))));
      });
      for (const NodeId each : std::span(sums).subspan(1))
        accumulate(total, builtin<Op::Add>, builder.load(each));
      done = builder.compute(Op::Shl, rounds, two);
    }
    builder.countFrom(done, count, [&](NodeId i) { accumulate(total, builtin<Op::Add>, term(i)); });
    return builder.load(total);
  }

  /// The last index i with xs[i] <= x, or 0 if there is none. The binary search is branchless, so
  /// all the lanes of a kernel take the same number of rounds.
  NodeId findInterval(NodeId x, NodeId xs, NodeId length) {
    const NodeId one = builder.integer(1);
    const NodeId start = builder.variable(Type::Int);
    const NodeId left = builder.variable(Type::Int);
    builder.store(left, length);
    const NodeId count = builder.load(left);
    const NodeId exit = builder.branchIfFalse(builder.compute(Op::GtInt, count, one));
    const NodeId half = builder.compute(Op::Shr, count, one);
    const NodeId low = builder.load(start);
    const NodeId middle = builder.compute(Op::AddInt, low, half);
    const NodeId isReached = test(Op::Le, at(xs, middle), x);
    builder.store(start, builder.add({Op::SelectInt, Type::Int, {isReached, middle, low}}));
    builder.store(left, builder.compute(Op::SubInt, count, half));
    builder.addProven(Node{Op::Jmp}.with(count));
    builder.land(exit);
    return builder.load(start);
  }

  NodeBuilder &builder;
  Type working;
};

void checkSameLength(NodeBuilder &builder, NodeId a, NodeId b) {
  const std::array lengths{builder.length(a), builder.length(b)};
  builder.raiseIf(Diag::LengthsDiffer,
                  {builder.compute(Op::NeInt, lengths[0], lengths[1]), lengths[0], lengths[1]});
}

void checkNotEmpty(NodeBuilder &builder, NodeId array) {
  builder.raiseIf(Diag::EmptyArray, {builder.add({Op::Not, Type::Int, {builder.length(array)}})});
}

} // namespace

NodeId defineArrayFunction(NodeBuilder &builder, Collective::Kind kind,
                           std::span<const NodeId> arguments, Type working) {
  ArrayFunction function(builder, working);
  switch (kind) {
  case Collective::Sum: return function.sum(arguments[0]);
  case Collective::Mean: return function.mean(arguments[0]);
  case Collective::Dot: return function.dot(arguments[0], arguments[1]);
  case Collective::Interp:
    checkSameLength(builder, arguments[1], arguments[2]);
    checkNotEmpty(builder, arguments[1]);
    return function.interp(builder.convert(arguments[0], working), arguments[1], arguments[2]);
  default: return function.extreme(arguments[0], kind == Collective::Min);
  }
}

void checkArrayArguments(NodeBuilder &builder, Collective::Kind kind,
                         std::span<const NodeId> arguments) {
  if (kind == Collective::Dot)
    checkSameLength(builder, arguments[0], arguments[1]);
  else if (kind != Collective::Sum && kind != Collective::Interp)
    checkNotEmpty(builder, arguments[0]);
}

} // namespace rpn
