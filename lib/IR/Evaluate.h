// What each computing opcode means. The interpreter and every constant folder go through here.
#pragma once

#include "IR/Module.h"
#include "rpn/detail/Special.h"

#include <cfloat>
#include <cmath>
#include <optional>

namespace rpn {

namespace evaluation {

template <Type Of>
auto &member(auto &cell) {
  if constexpr (Of == Type::Int)
    return cell.i;
  else if constexpr (Of == Type::Float)
    return cell.f;
  else
    return cell.s;
}

template <Op Operation, Type Precision, std::size_t I>
auto read(const Node &node, const Cell *values) {
  if constexpr (I >= infoOf(Operation).arity)
    return 0;
  else
    return member<infoOf(Operation).operandType(I, Precision)>(values[raw(node.fields[I])]);
}

/// The C++ type of operand `I`, or a dummy int if the operation has fewer operands.
template <Op Operation, Type Precision, std::size_t I>
using OperandOf = decltype(read<Operation, Precision, I>(Op::Int, nullptr));

inline double callLibrary(double (*function)(double), double a, int) { return function(a); }
inline double callLibrary(double (*function)(double, double), double a, double b) {
  return function(a, b);
}

template <Op Operation, Type Precision>
struct Meaning;

#define RPN_OP(Id, Name, Word, Signature, Value, ...)                                              \
  template <Type Precision>                                                                        \
  struct Meaning<Op::Id, Precision> {                                                              \
    static auto of([[maybe_unused]] OperandOf<Op::Id, Precision, 0> a,                             \
                   [[maybe_unused]] OperandOf<Op::Id, Precision, 1> b,                             \
                   [[maybe_unused]] OperandOf<Op::Id, Precision, 2> c) {                           \
      return Value;                                                                                \
    }                                                                                              \
  };
#define RPN_LIBM(Id, Word, Signature, Function, ...)                                               \
  template <Type Precision>                                                                        \
  struct Meaning<Op::Id, Precision> {                                                              \
    static double of(double a, OperandOf<Op::Id, Type::Float, 1> b, int) {                         \
      return callLibrary(::Function, a, b);                                                        \
    }                                                                                              \
  };
#include "rpn/detail/Ops.def"

} // namespace evaluation

/// Computes `node`, whose opcode is the entry `Operation` of Ops.def. `values` is indexed by node,
/// and holds the operands, which must have passed the operation's checks.
template <Op Operation, Type Precision>
[[gnu::always_inline]] inline void evaluate(const Node &node, const Cell *values, Cell &result) {
  auto &into = evaluation::member<infoOf(Operation).resultType(Precision)>(result);
  into = static_cast<std::remove_reference_t<decltype(into)>>(
      evaluation::Meaning<Operation, Precision>::of(
          evaluation::read<Operation, Precision, 0>(node, values),
          evaluation::read<Operation, Precision, 1>(node, values),
          evaluation::read<Operation, Precision, 2>(node, values)));
}

/// The type of the C library function that an RPN_LIBM entry calls.
template <Op Operation>
using LibraryFunction =
    std::conditional_t<infoOf(Operation).arity == 1, double(double), double(double, double)>;

/// Computes an entry of Ops.def. The operands must have passed its checks.
Cell computeOperation(Op operation, Type precision, std::span<const Cell> operands);

/// Constant-folds a pure node of `function` whose operands have the values `operands`. Returns
/// nothing if the node would fail, or if those values do not determine it. The node must not
/// involve a complex number.
std::optional<Cell> fold(const Function &function, Node node, std::span<const Cell> operands,
                         bool wraps);

} // namespace rpn
