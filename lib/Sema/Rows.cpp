// The actions for the built-ins that span the rows of a call.
#include "Sema/Sema.h"

namespace rpn {

Operand Sema::overRows(Op op, const Operand &value, SourceRange at) {
  return result(build(at).add({op, value.type, {value.node}}), at);
}

/// The standard deviation. The mean is subtracted before squaring, so that a large mean causes no
/// cancellation. Single precision is computed in double.
Operand Sema::deviationOverRows(const Operand &value, SourceRange at) {
  const Type type = value.type == Type::Int ? floatType() : partOf(value.type);
  const Type working = isComplex(value.type) ? Type::Complex : Type::Float;
  const Operand wide = result(build(at).convert(value.node, working), at);
  Operand distance = apply(builtin<Op::Sub>, std::array{wide, overRows(Op::RowMean, wide, at)}, at);
  if (isComplex(working))
    distance = apply(builtin<Op::Abs>, {&distance, 1}, at);
  const Operand square = result(build(at).power(distance.node, 2, Type::Float), at);
  const Operand root = apply(builtin<Op::Sqrt>, std::array{overRows(Op::RowMean, square, at)}, at);
  return result(build(at).convert(root.node, type), at);
}

Operand Sema::applyToRows(const Collective &which, std::span<const Operand> arguments,
                          SourceRange at) {
  if (which.kind == Collective::Row)
    return result(build(at).add({Op::RowNumber, Type::Int}), at);
  const Operand value = number(arguments[0]);
  if (!value.isValid())
    return {};
  auto asFloat = [&] { return value.type == Type::Int ? convert(value, floatType(), {}) : value; };
  auto compareCount = [&](Builtin comparison, const Operand &holds) {
    const Operand count = overRows(Op::RowSum, holds, at);
    return apply(comparison, std::array{count, literal(0, at)}, at);
  };
  switch (which.kind) {
  case Collective::Sum: return overRows(Op::RowSum, value, at);
  case Collective::Mean: return overRows(Op::RowMean, asFloat(), at);
  case Collective::Std: return deviationOverRows(value, at);
  case Collective::Count: return overRows(Op::RowSum, truth(value), at);
  case Collective::Any: return compareCount(builtin<Op::Ne>, truth(value));
  case Collective::All:
    return compareCount(builtin<Op::Eq>, apply(builtin<Op::Not>, {&value, 1}, at));
  case Collective::CumSum: return overRows(Op::RunningSum, value, at);
  case Collective::Shift: {
    const Operand distance = convert(arguments[1], Type::Int, "the distance of a shift");
    const Operand moved = asFloat();
    return distance.isValid()
               ? result(build(at).add({Op::Shift, moved.type, {moved.node, distance.node}}), at)
               : Operand();
  }
  default: break;
  }
  if (!isComplex(value.type))
    return overRows(which.kind == Collective::Min ? Op::RowMin : Op::RowMax, value, at);
  diagnostics.report(value.range, Diag::NeedsReal, {quote(source.text(at))});
  return {};
}

} // namespace rpn
