// Postfix formulas parsed while your C++ compiles. Header only: no LLVM, nothing to link.
//
//   double r = rpn::eval<"z 1 x / sin y * ^">(x, y, z);
//   std::ranges::transform(xs, ys.begin(), rpn::formula<"x dup * 1 +">);
#pragma once

#include "rpn/detail/EmbedParser.h"
#include "rpn/detail/Special.h"

#include <exception>
#include <math.h>
#include <type_traits>
#include <utility>

namespace rpn {

/// Thrown by a formula for a run-time error, such as integer overflow. In constant evaluation the
/// error fails the build instead, and without exceptions it calls std::terminate().
class EvalError : public std::exception {
public:
  explicit EvalError(const char *fault) : name(fault) {}
  /// The name of the error, as in rpn::Diagnostic::name: "DivisionByZero", for example.
  [[nodiscard]] const char *what() const noexcept override { return name; }

private:
  const char *name;
};

namespace detail {

template <std::size_t Size>
struct Text {
  consteval Text(const char (&literal)[Size]) : Text(std::string_view(literal, Size - 1)) {}
  consteval explicit Text(std::string_view text) { text.copy(characters, Size - 1); }
  [[nodiscard]] constexpr std::string_view view() const { return {characters, Size - 1}; }

  char characters[Size]{};
};

/// Fails the build. The C++ compiler prints the template's arguments, and so shows the faulty word.
template <Text TheWord, Mistake Kind>
constexpr void formulaErrorAtWord() {
  using enum Mistake;
  static_assert(Kind != Empty, "rpn: the formula leaves no value");
  static_assert(Kind != BadNumber, "rpn: this word is not a valid number");
  static_assert(Kind != BadWord, "rpn: this word is not a number, a name or an operator");
  static_assert(Kind != UnknownName, "rpn: this name is not a parameter, or not set on every path");
  static_assert(Kind != Redefinition, "rpn: this parameter is declared twice");
  static_assert(Kind != TooFewValues, "rpn: this word needs more values than the stack has");
  static_assert(Kind != ValuesLeftOver, "rpn: values are left over after this word");
  static_assert(Kind != NeedsInt, "rpn: this word needs an int, but gets a float");
  static_assert(Kind != ComplementOfTruth, "rpn: this word flips every bit; to negate, write not");
  static_assert(Kind != Unbalanced, "rpn: this word has no matching if, then or brace");
  static_assert(Kind != UnequalArms, "rpn: the arms that end at this word leave different depths");
  static_assert(Kind != NotAFormula, "rpn: this word needs the full compiler; see rpn_add_library");
}

[[noreturn]] inline void raise([[maybe_unused]] const char *fault) {
#ifdef __cpp_exceptions
  throw EvalError(fault);
#else
  std::terminate();
#endif
}

struct Slot {
  std::int64_t whole = 0;
  double real = 0;
};

/// The value in `slot`, converted to the type that `Letter` means in a signature of Ops.def.
template <char Letter>
[[gnu::always_inline]] constexpr auto operandAs(const Slot &slot, [[maybe_unused]] bool isFloat) {
  if constexpr (Letter == 'i')
    return slot.whole;
  else if constexpr (Letter == 'b')
    return isFloat ? static_cast<std::int64_t>(slot.real != 0) : slot.whole;
  else
    return isFloat ? slot.real : static_cast<double>(slot.whole);
}

template <class B>
[[gnu::always_inline]] constexpr double callLibrary(auto function, double a, [[maybe_unused]] B b) {
  if constexpr (std::is_same_v<B, double>)
    return function(a, b);
  else
    return function(a);
}

template <Opcode Which, class A, class B, class C>
[[gnu::always_inline]] constexpr auto compute(A a, [[maybe_unused]] B b, [[maybe_unused]] C c) {
#define RPN_CHECK(Id, Fault, Predicate)                                                            \
  if constexpr (Which == Opcode::Id)                                                               \
    if (compute<Opcode::Predicate>(a, b, c))                                                       \
      raise(#Fault);
#include "rpn/detail/Ops.def"
#define RPN_OP(Id, Name, Word, Signature, Value, ...)                                              \
  if constexpr (Which == Opcode::Id)                                                               \
    return Value;
#define RPN_LIBM(Id, Word, Signature, Function, ...)                                               \
  if constexpr (Which == Opcode::Id)                                                               \
    return callLibrary([](auto... x) { return ::Function(x...); }, a, b);
#include "rpn/detail/Ops.def"
}

template <Text Source, Text... Names>
class Formula {
  static constexpr FormulaParser<countWords(Source.view()) + sizeof...(Names) + 1> parsed{
      Source.view(), {Names.view()...}};

  /// Operand `I` of instruction `At`, converted to the type that its opcode takes.
  template <std::size_t At, std::size_t I>
  [[gnu::always_inline]] static constexpr auto operand(const Slot *slots) {
    constexpr Instruction instruction = parsed.instructions.items[At];
    if constexpr (instruction.operands[I] == noInstruction) {
      return 0;
    } else {
      constexpr char letter =
          instruction.opcode == Opcode::Powi ? 'f' : signatureOf(instruction.opcode)[I];
      constexpr bool isFloat = parsed.instructions.items[instruction.operands[I]].isFloat;
      return operandAs<letter>(slots[instruction.operands[I]], isFloat);
    }
  }

  template <std::size_t At>
  [[gnu::always_inline]] static constexpr int run(Slot *slots, const Slot *arguments) {
    constexpr Instruction instruction = parsed.instructions.items[At];
    if constexpr (instruction.guard != noInstruction)
      if (slots[instruction.guard].whole == 0)
        return 0;
    if constexpr (instruction.opcode == Opcode::Literal)
      slots[At] = {instruction.whole, instruction.real};
    else if constexpr (instruction.opcode == Opcode::Param)
      slots[At] = arguments[instruction.whole];
    else if constexpr (instruction.opcode == Opcode::Powi)
      slots[At].real = multipliedPower(operand<At, 0>(slots), static_cast<int>(instruction.whole));
    else if constexpr (instruction.isFloat)
      slots[At].real = compute<instruction.opcode>(operand<At, 0>(slots), operand<At, 1>(slots),
                                                   operand<At, 2>(slots));
    else
      slots[At].whole = compute<instruction.opcode>(operand<At, 0>(slots), operand<At, 1>(slots),
                                                    operand<At, 2>(slots));
    return 0;
  }

  template <std::size_t Position, class Argument>
  [[gnu::always_inline]] static constexpr Slot bind(Argument argument) {
    constexpr bool isFloat = parsed.params.items[Position].isFloat;
    static_assert(isFloat || std::is_integral_v<Argument>,
                  "rpn: an int parameter needs an integer");
    return isFloat ? Slot{0, static_cast<double>(argument)}
                   : Slot{static_cast<std::int64_t>(argument)};
  }

  template <std::size_t... At, std::size_t... Position>
  [[gnu::always_inline]] static constexpr auto
  runAll(std::index_sequence<At...>, std::index_sequence<Position...>, auto... arguments) {
    const Slot bound[] = {bind<Position>(arguments)..., {}};
    Slot slots[sizeof...(At)];
    [[maybe_unused]] const int inOrder[] = {run<At>(slots, bound)...};
    if constexpr (parsed.instructions.items[parsed.result].isFloat)
      return slots[parsed.result].real;
    else
      return slots[parsed.result].whole;
  }

public:
  /// Gives a double, or a std::int64_t if the formula is an int.
  template <class... Arguments>
    requires(std::is_convertible_v<Arguments, double> && ...)
  [[gnu::always_inline]] constexpr auto operator()(Arguments... arguments) const {
    constexpr bool countMatches =
        sizeof...(Arguments) == static_cast<std::size_t>(parsed.params.size);
    if constexpr (parsed.mistake != Mistake::None)
      formulaErrorAtWord<Text<parsed.culprit.size() + 1>(parsed.culprit), parsed.mistake>();
    else
      static_assert(countMatches,
                    "rpn: the call must have one argument for each name in the formula");
    if constexpr (parsed.mistake == Mistake::None && countMatches)
      return runAll(std::make_index_sequence<static_cast<std::size_t>(parsed.instructions.size)>(),
                    std::index_sequence_for<Arguments...>(), arguments...);
    else
      return 0.0;
  }
};

} // namespace detail

/// The formula as a function object. Its parameters are the `Names` ("x", or "n:int") if there are
/// any, or else those that the formula declares, or else its free names in natural order (`x2`
/// before `x10`).
template <detail::Text Source, detail::Text... Names>
inline constexpr detail::Formula<Source, Names...> formula{};

template <detail::Text Source, detail::Text... Names>
[[gnu::always_inline]] constexpr auto eval(auto... arguments) {
  return formula<Source, Names...>(arguments...);
}

} // namespace rpn
