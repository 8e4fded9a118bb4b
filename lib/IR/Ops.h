// Opcodes, and the tables that describe them.
#pragma once

#include "Basic/Diagnostics.h"
#include "Basic/Unreachable.h"
#include "IR/Types.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace rpn {

enum class Op : std::uint8_t {
#define RPN_NODE(Id, ...) Id,
#include "IR/Nodes.def"
#define RPN_OP(Id, ...) Id,
#define RPN_LIBM(Id, ...) Id,
#include "rpn/detail/Ops.def"
#define RPN_COMPLEX_OP(Id, ...) Id,
#include "IR/ComplexOps.def"
#define RPN_FORMULA(Id, ...) Id,
#include "rpn/detail/Ops.def"
};

/// What a node carries besides its operands.
enum class Immediate : std::uint8_t {
  None,
  Literal,
  Integer,
  String,
  Name,
  Param,
  Target,
  Callee,
  Fault
};

/// What a pass may do with a node.
enum class Behavior : std::uint8_t {
  /// The node gives the same value each time and does nothing else, so it may be moved or shared.
  Pure,
  /// The node may be removed if nothing uses it.
  Removable,
  /// The node must stay where it is.
  Effect,
};

/// The part of the pipeline in which an opcode occurs.
enum class Lifetime : std::uint8_t {
  Always,
  /// The opcode is gone once a module is lowered, so no back end sees it.
  Source,
  /// Only the compiler makes the opcode. The released text format cannot hold it.
  Lowered,
  /// Like Lowered, but outlining makes the opcode, so only CodeGen sees it.
  Outlined,
};

namespace op {
/// The groups that an opcode of Nodes.def can belong to.
enum Flag : std::uint8_t {
  NoFlags = 0,
  /// The node's value is simply that of its first operand.
  Alias = 1 << 0,
  Jump = 1 << 1,
  /// Control never passes from the node to the next one.
  Terminator = 1 << 2,
  BlockMarker = 1 << 3,
  /// The node allocates an array, which lives to the end of its block.
  MakesArray = 1 << 4,
  /// The node's value in one row of a call depends on other rows.
  SpansRows = 1 << 5,
  /// Version 1 of the text format lacks the opcode.
  Version2 = 1 << 6,
};

/// Each opcode's flags. Passes test these at every node, so they are kept apart from the large
/// entries of `opTable`.
inline constexpr std::array<std::uint8_t, 256> flagTable{
#define RPN_NODE(Id, Operands, Carries, Behaves, Lives, Flags) Flags,
#include "IR/Nodes.def"
};
} // namespace op

inline constexpr std::uint8_t variadic = UINT8_MAX;

struct OpInfo {
  std::string_view name;
  std::uint8_t arity;
  Immediate immediate = Immediate::None;
  Behavior behavior = Behavior::Pure;
  Lifetime lifetime = Lifetime::Always;
  /// The remaining fields describe entries of Ops.def and ComplexOps.def, and are empty for those
  /// of Nodes.def.
  std::string_view word{};
  std::string_view signature{};
  /// A C expression in a, b and c; empty for a library function.
  std::string_view expression{};
  std::string_view libraryFunction{};
  std::string_view help{};
  std::array<const char *, 3> partials{};
  /// The Id of an entry of ComplexOps.def.
  std::string_view complexId{};
  /// The infix text of an RPN_FORMULA.
  std::string_view formula{};

  [[nodiscard]] constexpr bool computes() const { return !signature.empty(); }
  [[nodiscard]] constexpr bool isComplex() const { return !complexId.empty(); }
  /// Whether a pass replaces the operation by a formula, so that no back end sees it.
  [[nodiscard]] constexpr bool isExpanded() const { return isComplex() || !formula.empty(); }
  /// Whether the word contains a space, so that only the compiler's own formulas can use it.
  [[nodiscard]] constexpr bool isInternal() const { return word.find(' ') < word.size(); }
  /// Whether only the compiler makes the opcode, so that the released text format cannot hold it.
  [[nodiscard]] constexpr bool isLowered() const {
    return lifetime == Lifetime::Lowered || lifetime == Lifetime::Outlined ||
           (computes() && word.empty());
  }
  /// `precision` is the float type in which the operation is carried out.
  [[nodiscard]] constexpr Type operandType(std::size_t i, Type precision) const {
    switch (signature[i]) {
    case 'f': return precision;
    case 'd': return Type::Float;
    case 's': return Type::Float32;
    case 'z': return complexOf(precision);
    case 'c': return Type::Complex64;
    default: return Type::Int;
    }
  }
  [[nodiscard]] constexpr Type resultType(Type precision) const {
    return operandType(signature.size() - 1, precision);
  }
  /// Whether operand `i` accepts a number of this type, after an implicit conversion if need be.
  [[nodiscard]] constexpr bool accepts(std::size_t i, Type type) const {
    return signature[i] == 'i' ? type == Type::Int : signature[i] != 'f' || !rpn::isComplex(type);
  }
  [[nodiscard]] constexpr bool isFloatOperand(std::size_t i) const { return signature[i] == 'f'; }
  /// Whether operand `i` counts only as zero or not zero.
  [[nodiscard]] constexpr bool takesTruth(std::size_t i) const { return signature[i] == 'b'; }
  [[nodiscard]] constexpr bool givesTruth() const { return signature.ends_with('b'); }
};

inline constexpr auto opTable = std::to_array<OpInfo>({
#define RPN_NODE(Id, Operands, Carries, Behaves, Lives, Flags)                                     \
  {#Id, Operands, Immediate::Carries, Behavior::Behaves, Lifetime::Lives},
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
#define RPN_COMPLEX_OP(Id, Name, Word, Signature, Help)                                            \
  {.name = Name,                                                                                   \
   .arity = sizeof(Signature) - 3,                                                                 \
   .word = Word,                                                                                   \
   .signature = Signature,                                                                         \
   .help = Help,                                                                                   \
   .complexId = #Id},
#include "IR/ComplexOps.def"
#define RPN_FORMULA(Id, Name, Word, Signature, Formula, Help)                                      \
  {.name = Name,                                                                                   \
   .arity = sizeof(Signature) - 3,                                                                 \
   .word = Word,                                                                                   \
   .signature = Signature,                                                                         \
   .help = Help,                                                                                   \
   .formula = Formula},
#include "rpn/detail/Ops.def"
});

constexpr const OpInfo &infoOf(Op op) { return opTable[static_cast<std::size_t>(op)]; }

constexpr bool hasFlag(Op opcode, op::Flag flag) {
  return (op::flagTable[static_cast<std::size_t>(opcode)] & flag) != 0;
}

constexpr bool usesLibrary(Op op) {
  return !infoOf(op).libraryFunction.empty() || op == Op::Mod || op == Op::UniformPow;
}

struct OpCheck {
  Op op;
  Diag fault;
  Op predicate;

  [[nodiscard]] constexpr bool applies(bool wraps) const {
    return !wraps || fault != Diag::IntegerOverflow;
  }
};

inline constexpr auto checkTable = std::to_array<OpCheck>({
#define RPN_CHECK(Id, Fault, Predicate) {Op::Id, Diag::Fault, Op::Predicate},
#include "rpn/detail/Ops.def"
});

/// Whether an entry of Ops.def has a check that can stop the program.
bool hasCheck(Op op, bool wraps);

/// The overloads of an operator or built-in function: all opcodes that share its word, in the order
/// of `opTable`. The first that accepts the operands is chosen.
struct Builtin {
  static constexpr std::size_t mostOverloads = 7;

  std::array<Op, mostOverloads> ops{};
  std::uint8_t count = 0;

  [[nodiscard]] constexpr std::span<const Op> overloads() const { return {ops.data(), count}; }
  [[nodiscard]] constexpr bool has(Op op) const {
    for (const Op each : overloads())
      if (each == op)
        return true;
    return false;
  }
  /// All overloads agree in their arity, and in which operands are truth values.
  [[nodiscard]] constexpr const OpInfo &info() const { return infoOf(ops[0]); }
};

/// The overloads that share a word with `op`, including `op`.
constexpr Builtin builtinOf(Op op) {
  Builtin builtin;
  for (std::size_t each = 0; each < opTable.size() && !infoOf(op).word.empty(); ++each)
    if (opTable[each].word == infoOf(op).word)
      builtin.ops[builtin.count++] = static_cast<Op>(each);
  return builtin;
}

template <Op Row>
inline constexpr Builtin builtin = builtinOf(Row);

/// Looks up an operator, a function or an alias, in any letter case.
std::optional<Builtin> findBuiltin(std::string_view word);
/// The built-in that `word` stands for when it is called with one more argument than usual.
std::optional<Builtin> findLongForm(std::string_view word);
/// Whether the word of a built-in is one that the first release lacked.
bool isNewWord(std::string_view word);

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
