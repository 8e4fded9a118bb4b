// Opcodes, types and the tables that describe them.
#pragma once

#include "Basic/Diagnostics.h"
#include "Basic/Unreachable.h"
#include "rpn/Value.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace rpn {

enum class Type : std::uint8_t {
  Void,
  Int,
  Float,
  IntArray,
  FloatArray,
  String,
  Frame,
  /// Of an expression whose error has been reported. It never reaches finished IR.
  Invalid,
};

constexpr bool isNumber(Type type) { return type == Type::Int || type == Type::Float; }
constexpr bool isArray(Type type) { return type == Type::IntArray || type == Type::FloatArray; }
constexpr Type elementOf(Type array) { return array == Type::IntArray ? Type::Int : Type::Float; }
constexpr Type arrayOf(Type element) {
  return element == Type::Int ? Type::IntArray : Type::FloatArray;
}
std::string_view nameOf(Type type);
/// "an int", "a float[]", "no value".
std::string describe(Type type);

enum class Op : std::uint8_t {
#define RPN_NODE(Id, ...) Id,
#include "IR/Nodes.def"
#define RPN_OP(Id, ...) Id,
#define RPN_LIBM(Id, ...) Id,
#include "rpn/detail/Ops.def"
};

/// What a node carries besides its operands.
enum class Immediate : std::uint8_t { None, Literal, Integer, String, Name, Param, Target, Callee };

/// What transforms may do with a node; see Nodes.def.
enum class Behavior : std::uint8_t { Pure, Removable, Effect, Lowered };

inline constexpr std::uint8_t variadic = UINT8_MAX;

struct OpInfo {
  std::string_view name;
  std::uint8_t arity;
  Immediate immediate = Immediate::None;
  Behavior behavior = Behavior::Pure;
  /// The rest describes rows of Ops.def, and is empty for those of Nodes.def.
  std::string_view word{};
  std::string_view signature{};
  /// A C expression in a, b and c; empty for a library function.
  std::string_view expression{};
  std::string_view libraryFunction{};
  std::string_view help{};
  std::array<const char *, 3> partials{};

  [[nodiscard]] constexpr bool computes() const { return !signature.empty(); }
  [[nodiscard]] constexpr Type operandType(std::size_t i) const {
    return signature[i] == 'f' ? Type::Float : Type::Int;
  }
  [[nodiscard]] constexpr Type resultType() const { return operandType(signature.size() - 1); }
  /// Whether operand `i` counts only as zero or not zero.
  [[nodiscard]] constexpr bool takesTruth(std::size_t i) const { return signature[i] == 'b'; }
  [[nodiscard]] constexpr bool givesTruth() const { return signature.ends_with('b'); }
};

inline constexpr auto opTable = std::to_array<OpInfo>({
#define RPN_NODE(Id, Operands, Carries, Flags) {#Id, Operands, Immediate::Carries, Behavior::Flags},
#include "IR/Nodes.def"
#define RPN_OP(Id, Name, Word, Signature, Value, Help, ...)                                        \
  {.name = Name,                                                                                   \
   .arity = sizeof(Signature) - 3,                                                                 \
   .word = Word,                                                                                   \
   .signature = Signature,                                                                         \
   .expression = #Value,                                                                           \
   .help = Help,                                                                                   \
   .partials = {__VA_ARGS__}},
#define RPN_LIBM(Id, Word, Signature, Function, Help, ...)                                         \
  {.name = #Id,                                                                                    \
   .arity = sizeof(Signature) - 3,                                                                 \
   .word = Word,                                                                                   \
   .signature = Signature,                                                                         \
   .libraryFunction = #Function,                                                                   \
   .help = Help,                                                                                   \
   .partials = {__VA_ARGS__}},
#include "rpn/detail/Ops.def"
});

static_assert(std::ranges::all_of(opTable,
                                  [](const OpInfo &info) {
                                    const auto floats = std::ranges::count(info.signature, 'f');
                                    return 3 - std::ranges::count(info.partials, nullptr) ==
                                           (info.signature.ends_with('f') ? floats - 1 : 0);
                                  }),
              "a row of Ops.def that gives a float needs a derivative for each float operand");

constexpr const OpInfo &infoOf(Op op) { return opTable[static_cast<std::size_t>(op)]; }

constexpr bool usesLibrary(Op op) { return !infoOf(op).libraryFunction.empty() || op == Op::Mod; }

struct OpCheck {
  Op op;
  Diag fault;
  /// A C expression in a and b.
  std::string_view condition;

  [[nodiscard]] constexpr bool applies(bool wraps) const {
    return !wraps || fault != Diag::IntegerOverflow;
  }
};

inline constexpr auto checkTable = std::to_array<OpCheck>({
#define RPN_CHECK(Id, Fault, Condition) {Op::Id, Diag::Fault, #Condition},
#include "rpn/detail/Ops.def"
});

/// Whether a row of Ops.def has a check that can stop the program.
bool hasCheck(Op op, bool wraps);

/// What a word of the source stands for: one row for ints, one for floats, or both.
struct Builtin {
  std::optional<Op> intOp;
  std::optional<Op> floatOp;

  [[nodiscard]] constexpr const OpInfo &info() const {
    return infoOf(floatOp.value_or(intOp.value_or(Op::Int)));
  }
};

/// The rows that share a word with `op`.
constexpr Builtin builtinOf(Op op) {
  Builtin builtin;
  for (std::size_t row = 0; row < opTable.size(); ++row) {
    if (opTable[row].word != infoOf(op).word)
      continue;
    const bool takesFloat = opTable[row].operandType(opTable[row].arity - 1) == Type::Float;
    (takesFloat ? builtin.floatOp : builtin.intOp) = static_cast<Op>(row);
  }
  return builtin;
}

template <Op Row>
inline constexpr Builtin builtin = builtinOf(Row);

/// Looks up an operator, a function or an alias, in any letter case.
std::optional<Builtin> findBuiltin(std::string_view word);

struct NamedConstant {
  std::string_view word;
  Value value;
  std::string_view help;
};

inline constexpr auto constantTable = std::to_array<NamedConstant>({
#define RPN_CONSTANT(Word, Type, Value, Help) {Word, Value, Help},
#include "rpn/detail/Ops.def"
});

std::optional<Value> findConstant(std::string_view word);

} // namespace rpn
