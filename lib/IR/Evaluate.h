// What each computing opcode means. The interpreter and every constant folder go through here.
#pragma once

#include "IR/Cell.h"
#include "IR/Module.h"

#include <cfloat>
#include <cmath>
#include <optional>

namespace rpn {

namespace evaluation {

template <char Letter>
using TypeOf = std::conditional_t<Letter == 'f', double, std::int64_t>;

template <Op Row, std::size_t I>
using OperandOf = TypeOf<(I < infoOf(Row).arity ? infoOf(Row).signature[I] : 'i')>;

inline double callLibrary(double (*function)(double), double a, std::int64_t) {
  return function(a);
}
inline double callLibrary(double (*function)(double, double), double a, double b) {
  return function(a, b);
}

template <Op Row>
struct Meaning;

#define RPN_OP(Id, Name, Word, Signature, Value, ...)                                              \
  template <>                                                                                      \
  struct Meaning<Op::Id> {                                                                         \
    static TypeOf<Signature[sizeof(Signature) - 2]> of([[maybe_unused]] OperandOf<Op::Id, 0> a,    \
                                                       [[maybe_unused]] OperandOf<Op::Id, 1> b,    \
                                                       [[maybe_unused]] OperandOf<Op::Id, 2> c) {  \
      return Value;                                                                                \
    }                                                                                              \
  };
#define RPN_LIBM(Id, Word, Signature, Function, ...)                                               \
  template <>                                                                                      \
  struct Meaning<Op::Id> {                                                                         \
    static double of(double a, OperandOf<Op::Id, 1> b, std::int64_t) {                             \
      return callLibrary(::Function, a, b);                                                        \
    }                                                                                              \
  };
#include "rpn/detail/Ops.def"

template <Op Row, std::size_t I>
OperandOf<Row, I> read(const Node &node, const Cell *values) {
  if constexpr (I >= infoOf(Row).arity)
    return 0;
  else if constexpr (std::is_same_v<OperandOf<Row, I>, double>)
    return values[raw(node.fields[I])].f;
  else
    return values[raw(node.fields[I])].i;
}

} // namespace evaluation

/// Computes `node`, whose opcode is the row `Row` of Ops.def, from the `values` of its operands.
/// They must have passed the row's checks.
template <Op Row>
[[gnu::always_inline]] inline void evaluate(const Node &node, const Cell *values, Cell &result) {
  const auto a = evaluation::read<Row, 0>(node, values);
  const auto b = evaluation::read<Row, 1>(node, values);
  const auto c = evaluation::read<Row, 2>(node, values);
  if constexpr (isFloat(infoOf(Row).resultType(Type::Float)))
    result.f = evaluation::Meaning<Row>::of(a, b, c);
  else
    result.i = evaluation::Meaning<Row>::of(a, b, c);
}

/// The value of a pure node of `function` whose operands have the values `operands`. Nothing if the
/// node would fail, or is not one that numbers alone decide.
std::optional<Cell> fold(const Function &function, Node node, std::span<const Cell> operands,
                         bool wraps);

} // namespace rpn
