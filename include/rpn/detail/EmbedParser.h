// Postfix text to a flat array of steps, in constant evaluation.
#pragma once

#include "rpn/detail/EmbedNumber.h"

namespace rpn::detail {

enum class Row : unsigned char {
  Literal,
  Param,
  Powi,
#define RPN_OP(Id, ...) Id,
#define RPN_LIBM(Id, ...) Id,
#include "rpn/detail/Ops.def"
};

struct WordRow {
  Row row;
  std::string_view word;
  std::string_view signature;
};

inline constexpr WordRow wordRows[] = {
#define RPN_OP(Id, Name, Word, Signature, ...) {Row::Id, Word, Signature},
#define RPN_LIBM(Id, Word, Signature, ...) {Row::Id, Word, Signature},
#include "rpn/detail/Ops.def"
};

constexpr std::string_view signatureOf(Row row) {
  return wordRows[static_cast<int>(row) - static_cast<int>(wordRows[0].row)].signature;
}

enum class Mistake : unsigned char {
  None,
  Empty,
  BadNumber,
  BadWord,
  UnknownName,
  TooFewValues,
  ValuesLeftOver,
  NeedsInt,
  ComplementOfTruth,
  Unbalanced,
  UnequalArms,
  NotAFormula,
};

inline constexpr int noStep = -1;

struct Step {
  Row row = Row::Literal;
  bool isFloat = false;
  int operands[3] = {noStep, noStep, noStep};
  /// Runs only if this earlier step gave 1.
  int guard = noStep;
  /// An int literal, a parameter's position or an exponent.
  std::int64_t whole = 0;
  double real = 0;
};

struct Name {
  std::string_view text;
  bool isFloat = true;
  /// Of a variable: the step that holds its value now.
  int step = noStep;
};

template <class T, std::size_t Capacity>
struct List {
  T items[Capacity]{};
  int size = 0;

  constexpr int add(const T &item) { return items[size] = item, size++; }
  constexpr T &back() { return items[size - 1]; }
};

/// `Size` bounds the number of words and of parameters.
template <std::size_t Size>
class FormulaParser {
public:
  constexpr FormulaParser(std::string_view formula, std::initializer_list<std::string_view> names)
      : rest(formula), areDeclared(names.size() != 0) {
    for (const std::string_view name : names)
      declare(name);
    if (next() && word == "{") {
      while (next() && word != "}")
        declare(word);
      areDeclared = true;
      next();
    }
    for (; !word.empty(); next())
      read();
    finish();
  }

  List<Step, 4 * Size> steps;
  List<Name, Size> params;
  int result = noStep;
  Mistake mistake = Mistake::None;
  std::string_view culprit;

private:
  struct State {
    List<int, Size> stack;
    List<Name, Size> variables;
  };
  /// An open `if`: the state before it, and after its `else` the state that the first arm left.
  struct Branch {
    State other;
    int condition = noStep;
    int outerGuard = noStep;
    bool hasElse = false;
  };

  constexpr void fail(Mistake kind) {
    if (mistake == Mistake::None)
      mistake = kind, culprit = word;
    rest = {};
  }

  [[nodiscard]] static constexpr std::size_t spaceAt(std::string_view text) {
    if (text[0] == '#' || text.starts_with("//"))
      return text.find_first_of("\r\n") < text.size() ? text.find_first_of("\r\n") : text.size();
    return text[0] <= ' ' && text[0] >= 0 ? 1 : text.starts_with("\xC2\xA0") ? 2 : 0;
  }

  constexpr bool next() {
    while (!rest.empty() && spaceAt(rest) != 0)
      rest.remove_prefix(spaceAt(rest));
    std::size_t size = rest.starts_with('`') ? rest.find('`', 1) + 1 : 0;
    while (size < rest.size() && spaceAt(rest.substr(size)) == 0)
      ++size;
    lastWord = word.empty() ? lastWord : word;
    word = rest.substr(0, size);
    rest.remove_prefix(size);
    return size != 0;
  }

  static constexpr std::string_view unquoted(std::string_view name) {
    return name.size() > 2 && name[0] == '`' && name.back() == '`' ? name.substr(1, name.size() - 2)
                                                                   : name;
  }
  static constexpr int find(const List<Name, Size> &names, std::string_view text) {
    for (int i = 0; i < names.size; ++i)
      if (names.items[i].text == text)
        return i;
    return noStep;
  }

  constexpr void declare(std::string_view name) {
    const bool isInt = name.ends_with(":int");
    name = unquoted(name.substr(0, name.size() - (isInt ? 4 : name.ends_with(":float") ? 6 : 0)));
    const int known = find(params, name);
    params.items[known == noStep ? params.add({name}) : known].isFloat &= !isInt;
  }

  constexpr int add(Step step) {
    step.guard = guard;
    return steps.add(step);
  }
  constexpr void push(int step) { state.stack.add(step); }
  constexpr bool has(int count) {
    if (state.stack.size < count)
      fail(Mistake::TooFewValues);
    return state.stack.size >= count;
  }
  constexpr int pop() { return state.stack.items[--state.stack.size]; }
  [[nodiscard]] constexpr bool is(std::string_view lowerCase) const {
    return equalsIgnoringCase(word, lowerCase);
  }

  constexpr void read() {
    if (is("if") || is("else") || is("then"))
      return is("if") ? readIf() : readArmEnd();
    if (is("to"))
      return readTo();
    const std::string_view name = unquoted(word);
    if (const int variable = find(state.variables, name); variable != noStep) {
      const int step = state.variables.items[variable].step;
      // A copy, for a name is never a literal exponent.
      return step == noStep ? fail(Mistake::UnknownName)
                            : push(add({steps.items[step].isFloat ? Row::ToFloat : Row::KeepInt,
                                        steps.items[step].isFloat,
                                        {step, noStep, noStep}}));
    }
    const bool isDeclared = areDeclared && find(params, name) != noStep;
    if (isDeclared || !(readNumber() || readConstant() || readShuffle() || readOperation()))
      readParam(name);
  }

  constexpr bool readNumber() {
    const std::size_t sign = word[0] == '-' || word[0] == '+' ? 1 : word.starts_with("−") ? 3 : 0;
    const std::string_view digits = word.substr(sign);
    const bool negative = sign != 0 && word[0] != '+';
    if (sign != 0 && digits == "inf")
      return push(add({.isFloat = true, .real = negative ? -__builtin_inf() : __builtin_inf()})),
             true;
    if (digits.empty() || !isDigit(digits[digits[0] == '.' && digits.size() > 1 ? 1 : 0]))
      return false;
    const EmbeddedNumber number = NumberReader(digits).read(negative);
    if (!number.isValid)
      fail(Mistake::BadNumber);
    push(add({.isFloat = number.isFloat, .whole = number.whole, .real = number.real}));
    return true;
  }

  constexpr bool pushConstant(double value) {
    return push(add({.isFloat = true, .real = value})), true;
  }
  constexpr bool pushConstant(int value) { return push(add({.whole = value})), true; }
  constexpr bool readConstant() {
    const std::string_view name = is("pi") || word == "π" ? "pi" : word;
#define RPN_CONSTANT(Word, Type, Value, Help)                                                      \
  if (name == Word)                                                                                \
    return pushConstant(Value);
#include "rpn/detail/Ops.def"
    return false;
  }

  constexpr bool readShuffle() {
    for (const Shuffle &shuffle : shuffles) {
      if (!is(shuffle.word))
        continue;
      int inputs[3]{};
      if (!has(static_cast<int>(shuffle.inputs)))
        return true;
      for (std::size_t i = shuffle.inputs; i-- > 0;)
        inputs[i] = pop();
      for (const char position : shuffle.outputs)
        push(inputs[position - '0']);
      return true;
    }
    return false;
  }

  constexpr bool readOperation() {
    std::string_view meaning = word;
#define RPN_ALIAS(Word, Meaning) meaning = is(Word) ? Meaning : meaning;
#include "rpn/detail/Ops.def"
    bool isKnown = false;
    // The int row comes first, and takes the operands if none is a float.
    for (const WordRow &row : wordRows) {
      if (!equalsIgnoringCase(meaning, row.word))
        continue;
      isKnown = true;
      const int arity = static_cast<int>(row.signature.size()) - 2;
      if (!has(arity))
        return true;
      Step step{row.row, row.signature.back() == 'f'};
      bool fits = true;
      for (int i = 0; i < arity; ++i) {
        step.operands[i] = state.stack.items[state.stack.size - arity + i];
        fits &= row.signature[static_cast<std::size_t>(i)] != 'i' ||
                !steps.items[step.operands[i]].isFloat;
      }
      if (fits) {
        state.stack.size -= arity;
        return push(add(specialized(step))), true;
      }
    }
    if (isKnown)
      fail(Mistake::NeedsInt);
    return isKnown;
  }

  /// The rules that look at an operand: the sign of a literal, small exponents, and `~`.
  constexpr Step specialized(const Step &step) {
    const Step &last = steps.items[step.operands[step.row == Row::Pow ? 1 : 0]];
    if (step.row == Row::BitNot && last.row > Row::Powi && signatureOf(last.row).back() == 'b')
      fail(Mistake::ComplementOfTruth);
    if (last.row != Row::Literal)
      return step;
    const double value = last.isFloat ? last.real : static_cast<double>(last.whole);
    if (step.row == Row::Pow && isMultipliedExponent(value))
      return {Row::Powi, true, {step.operands[0], noStep, noStep}, noStep, static_cast<int>(value)};
    if (step.row == Row::Neg || (step.row == Row::NegInt && last.whole != INT64_MIN))
      return {.isFloat = last.isFloat, .whole = -last.whole, .real = -last.real};
    return step;
  }

  constexpr void readParam(std::string_view name) {
    for (const std::string_view other :
         {"begin", "while", "repeat", "until", "out", "print", ".", ":", ";"})
      if (is(other))
        return fail(Mistake::NotAFormula);
    for (const char c : name == word ? name : "")
      if (!isDigit(c) && c != '_' && (toLower(c) < 'a' || toLower(c) > 'z') && (c & 0x80) == 0)
        return fail(Mistake::BadWord);
    int position = find(params, name);
    if (position == noStep && areDeclared)
      return fail(Mistake::UnknownName);
    position = position == noStep ? params.add({name}) : position;
    push(add({.row = Row::Param, .isFloat = params.items[position].isFloat, .whole = position}));
  }

  constexpr void readTo() {
    if (!has(1) || !next())
      return fail(Mistake::TooFewValues);
    const std::string_view name = unquoted(word);
    int value = pop();
    int variable = find(state.variables, name);
    const int param = find(params, name);
    if (variable == noStep)
      variable = state.variables.add(
          {name, param != noStep ? params.items[param].isFloat : steps.items[value].isFloat});
    Name &target = state.variables.items[variable];
    if (steps.items[value].isFloat && !target.isFloat)
      fail(Mistake::NeedsInt);
    target.step = target.isFloat ? add({Row::ToFloat, true, {value, noStep, noStep}}) : value;
  }

  constexpr void readIf() {
    if (!has(1))
      return;
    if (branches.size == mostNesting)
      return fail(Mistake::NotAFormula);
    const int condition = pop();
    branches.add({state, condition, guard});
    guard = add({Row::Or, false, {condition, condition, noStep}});
  }

  constexpr void readArmEnd() {
    if (branches.size == 0 || (is("else") && branches.back().hasElse))
      return fail(Mistake::Unbalanced);
    Branch &branch = branches.back();
    guard = branch.outerGuard;
    if (!branch.hasElse) {
      const State firstArm = state;
      state = branch.other;
      branch.other = firstArm;
      branch.hasElse = true;
    }
    if (is("else"))
      guard = add({Row::Not, false, {branch.condition, noStep, noStep}});
    else
      join(branches.items[--branches.size]);
  }

  /// The value of a name that only one arm has set: a parameter's, or none.
  constexpr int valueBefore(std::string_view name) {
    const int param = find(params, name);
    return param == noStep
               ? noStep
               : add({.row = Row::Param, .isFloat = params.items[param].isFloat, .whole = param});
  }

  constexpr void join(const Branch &branch) {
    auto choose = [&](int first, int second) {
      if (first == second || first == noStep || second == noStep)
        return first == second ? first : noStep;
      const bool isFloat = steps.items[first].isFloat || steps.items[second].isFloat;
      return add(
          {isFloat ? Row::Select : Row::SelectInt, isFloat, {branch.condition, first, second}});
    };
    const State &first = branch.other;
    if (first.stack.size != state.stack.size)
      return fail(Mistake::UnequalArms);
    for (int i = 0; i < first.stack.size; ++i)
      state.stack.items[i] = choose(first.stack.items[i], state.stack.items[i]);
    for (int i = 0; i < first.variables.size; ++i)
      if (const Name &name = first.variables.items[i]; find(state.variables, name.text) == noStep)
        state.variables.add({name.text, name.isFloat, valueBefore(name.text)});
    for (int i = 0; i < state.variables.size; ++i) {
      Name &name = state.variables.items[i];
      const int other = find(first.variables, name.text);
      name.step = choose(
          other == noStep ? valueBefore(name.text) : first.variables.items[other].step, name.step);
    }
  }

  constexpr void finish() {
    word = branches.size != 0 ? "if" : lastWord;
    if (branches.size != 0 || state.stack.size != 1)
      return fail(branches.size != 0      ? Mistake::Unbalanced
                  : state.stack.size == 0 ? Mistake::Empty
                                          : Mistake::ValuesLeftOver);
    result = pop();
    for (int i = 0; !areDeclared && i < steps.size; ++i) {
      if (steps.items[i].row != Row::Param)
        continue;
      const std::string_view name = params.items[steps.items[i].whole].text;
      steps.items[i].whole = 0;
      for (int other = 0; other < params.size; ++other)
        steps.items[i].whole += naturalLess(params.items[other].text, name) ? 1 : 0;
    }
  }

  static constexpr int mostNesting = 16;

  std::string_view rest;
  std::string_view word;
  std::string_view lastWord;
  bool areDeclared;
  State state;
  List<Branch, mostNesting> branches;
  int guard = noStep;
};

} // namespace rpn::detail
