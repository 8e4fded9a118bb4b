// The rules for converting between number types.
#include "Sema/Sema.h"

#include "Basic/Numbers.h"

namespace rpn {

static Type commonPart(const Operand &a, const Operand &b) {
  const Type first = partOf(a.type);
  const Type second = partOf(b.type);
  if (!isFloat(first) || !isFloat(second))
    return isFloat(first) ? first : isFloat(second) ? second : Type::Int;
  if (a.isLiteral != b.isLiteral)
    return a.isLiteral ? second : first;
  return infoOf(first).bytes > infoOf(second).bytes ? first : second;
}

Type commonType(const Operand &a, const Operand &b) {
  return isComplex(a.type) || isComplex(b.type) ? complexOf(commonPart(a, b)) : commonPart(a, b);
}

Type Sema::resolve(Type type) const {
  if (options.precision == Precision::Double || partOf(infoOf(type).element) != Type::Float)
    return type;
  const Type single = holdsComplex(type) ? Type::Complex64 : Type::Float32;
  return isArray(type) ? arrayOf(single) : single;
}

/// Applies the precision rule of commonType() to all the operands at once.
Type Sema::precisionFor(const OpInfo &entry, std::span<const Operand> arguments) const {
  bool hasDouble = false;
  bool hasLiteral = false;
  bool hasSingle = false;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Type part = entry.takesTruth(i) ? Type::Int : partOf(arguments[i].type);
    hasSingle |= part == Type::Float32;
    (arguments[i].isLiteral ? hasLiteral : hasDouble) |= part == Type::Float;
  }
  if (hasDouble || hasLiteral || hasSingle)
    return hasSingle && !hasDouble ? Type::Float32 : Type::Float;
  // No operand is a float. If the result is a float32, an int is converted straight to that, since
  // going through double would round it twice.
  return partOf(entry.resultType(Type::Float)) == Type::Float32 ? Type::Float32 : floatType();
}

void Sema::checkRange(Value literal, Type type, SourceRange at) {
  if (partOf(type) == Type::Float32 && overflowsFloat32(literal.asComplex()))
    diagnostics.report(at, Diag::NumberOutOfRange, {quote(source.text(at)), "a float32"});
}

void Sema::checkRange(const Operand &value, Type type) {
  const Node &node = function().nodes[value.node];
  if (node.op == Op::Float || node.op == Op::Imaginary)
    checkRange(node.floatValue(), type, value.range);
}

NodeId Sema::cast(const Operand &value, Type type, SourceRange at) {
  if (value.type != Type::Int)
    checkRange(value, type);
  return build(at).cast(value.node, type);
}

void Sema::adviseComplex(const Operand &value, Type type, std::string_view remedy) {
  if (isComplex(value.type) && isNumber(type) && !isComplex(type))
    diagnostics.report(SourceRange::nowhere(), Diag::KeepBothParts, {remedy});
}

Operand Sema::convert(const Operand &value, Type type, std::string_view user) {
  if (value.type == type)
    return value;
  if (isArray(type)) {
    if (const std::optional<Operand> literal = convertArrayLiteral(value, type))
      return *literal;
    if (value.isValid())
      diagnostics.report(value.range, Diag::NeedsArray, {describe(type), describe(value.type)});
    return {value.range};
  }
  if (!number(value).isValid() || type == Type::Invalid)
    return {value.range};
  if (convertsTo(value, type))
    return result(cast(value, type, value.range), value.range);
  if (isComplex(value.type) && !isComplex(type))
    diagnostics.report(value.range, Diag::NeedsReal, {user});
  else if (type == Type::Int)
    diagnostics.report(value.range, Diag::NeedsInt, {user});
  else
    diagnostics.report(value.range, Diag::Narrowing,
                       {user, describe(type), describe(value.type), nameOf(type)});
  return {value.range};
}

} // namespace rpn
