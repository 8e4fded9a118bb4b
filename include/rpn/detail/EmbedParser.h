// Parses postfix text into a flat array of instructions, in constant evaluation.
//
// This is a second parser of the language, and unittests/Embed compares it with the compiler's. The
// stack and the variables hold the indices of instructions. There are no jumps: an instruction
// inside an `if` has a guard, and at `then` a Select joins each value in which the arms differ.
#pragma once

#include "rpn/detail/EmbedLexer.h"
#include "rpn/detail/EmbedNumber.h"

namespace rpn::detail {

/// What an instruction does: one of these three, or an entry of Ops.def.
enum class Opcode : unsigned char {
  Literal,
  Param,
  Powi,
#define RPN_OP(Id, ...) Id,
#define RPN_LIBM(Id, ...) Id,
#include "rpn/detail/Ops.def"
};

struct OpEntry {
  Opcode opcode;
  std::string_view word;
  std::string_view signature;
};

inline constexpr OpEntry opEntries[] = {
#define RPN_OP(Id, Name, Word, Signature, ...) {Opcode::Id, Word, Signature},
#define RPN_LIBM(Id, Word, Signature, ...) {Opcode::Id, Word, Signature},
#include "rpn/detail/Ops.def"
};

constexpr std::string_view signatureOf(Opcode opcode) {
  return opEntries[static_cast<int>(opcode) - static_cast<int>(opEntries[0].opcode)].signature;
}

/// Whether `word` is a built-in that needs the full compiler. Such a word may also be a name.
constexpr bool isNewWord(std::string_view word) {
#define RPN_NEW_WORD(Word)                                                                         \
  if (equalsIgnoringCase(word, Word))                                                              \
    return true;
#define RPN_FORMULA(Id, Name, Word, ...) RPN_NEW_WORD(Word)
#include "rpn/detail/Ops.def"
  return false;
}

constexpr bool isTypeName(std::string_view word) {
#define RPN_NUMBER(Id, Name, ...)                                                                  \
  if (word == Name)                                                                                \
    return true;
#include "rpn/detail/Types.def"
  return false;
}

/// Whether `word` looks like a complex literal, such as `2j`, `1+2j` or `(1+2j)`.
constexpr bool looksComplex(std::string_view word) {
  if (word.starts_with('(') && word.ends_with(')'))
    word = word.substr(1, word.size() - 2);
  return (word.ends_with('j') || word.ends_with('J')) && splitName(word).name.empty();
}

enum class Mistake : unsigned char {
  None,
  Empty,
  BadNumber,
  BadWord,
  UnknownName,
  Redefinition,
  TooFewValues,
  ValuesLeftOver,
  NeedsInt,
  ComplementOfTruth,
  Unbalanced,
  UnequalArms,
  NotAFormula,
};

inline constexpr int noInstruction = -1;

struct Instruction {
  Opcode opcode = Opcode::Literal;
  bool isFloat = false;
  int operands[3] = {noInstruction, noInstruction, noInstruction};
  /// If set, the index of an earlier instruction that must have given 1 for this one to run.
  int guard = noInstruction;
  /// An int literal, a parameter's position or an exponent.
  std::int64_t whole = 0;
  double real = 0;
  /// Whether the value is a comparison, or combines comparisons. Applying `~` to it is a mistake.
  bool isTruth = false;
};

struct Name {
  std::string_view text;
  bool isFloat = true;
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
      declareGivenParam(name);
    if (next() && word == "{")
      readParamList();
    for (; !word.empty(); next())
      read();
    finish();
  }

  static constexpr int mostInstructions = 4 * Size;

  List<Instruction, mostInstructions> instructions;
  List<Name, Size> params;
  int result = noInstruction;
  Mistake mistake = Mistake::None;
  std::string_view culprit;

private:
  struct State {
    List<int, Size> stack;
    /// The instruction that holds each variable's value, or noInstruction if some path has not set
    /// the variable.
    List<int, Size> values;
  };
  /// An open `if`. In the first arm, `other` is the state before the `if`. After `else`, it is the
  /// state that the first arm left.
  struct Branch {
    State other;
    int condition = noInstruction;
    int outerGuard = noInstruction;
    /// The least depth of the stack in either arm.
    int floor = 0;
    bool hasElse = false;
  };

  /// Records the first mistake and stops. If `newWord` is set, the full compiler would try again
  /// with that word as a built-in, so the mistake is reported as NotAFormula.
  constexpr void fail(Mistake kind) {
    if (mistake == Mistake::None) {
      mistake = newWord.empty() ? kind : Mistake::NotAFormula;
      culprit = newWord.empty() ? word : newWord;
    }
    rest = {};
  }

  constexpr bool next() {
    lastWord = word.empty() ? lastWord : word;
    word = takeWord(rest);
    return !word.empty();
  }

  static constexpr int find(const List<Name, Size> &names, std::string_view text) {
    for (int i = 0; i < names.size; ++i)
      if (names.items[i].text == text)
        return i;
    return noInstruction;
  }

  [[nodiscard]] constexpr bool is(std::string_view lowerCase) const {
    return equalsIgnoringCase(word, lowerCase);
  }
  static constexpr bool isAmong(std::string_view text,
                                std::initializer_list<std::string_view> words) {
    bool isFound = false;
    for (const std::string_view each : words)
      isFound |= equalsIgnoringCase(text, each);
    return isFound;
  }
  static constexpr bool isLoopWordOrOut(std::string_view text) {
    return isAmong(text, {"begin", "while", "repeat", "until", "out"});
  }

  /// Splits the current word. Fails unless it is a name, and if unquoted not a control word.
  constexpr NameParts expectName() {
    const NameParts parts = splitName(word);
    const bool isControl =
        isLoopWordOrOut(parts.name) || isAmong(parts.name, {"if", "else", "then", "to"});
    if (parts.name.empty() || (isControl && !parts.isQuoted))
      fail(Mistake::BadWord);
    return parts;
  }

  constexpr bool isFloatType(std::string_view type) {
    if (type != "int" && type != "float")
      fail(isTypeName(type) ? Mistake::NotAFormula : Mistake::BadWord);
    return type != "int";
  }

  /// As in Options::params, the name may be any text.
  constexpr void declareGivenParam(std::string_view declaration) {
    word = declaration;
    Name param{declaration};
    if (const NameParts parts = splitName(word); parts.isQuoted) {
      param = {parts.name, parts.annotation.empty() || isFloatType(parts.annotation.substr(1))};
    } else if (const std::size_t colon = word.rfind(':'); colon < word.size()) {
      std::string_view type = word.substr(colon + 1);
      while (type.starts_with(' '))
        type.remove_prefix(1);
      param = {word.substr(0, colon), isFloatType(type)};
    }
    if (find(params, param.text) != noInstruction)
      fail(Mistake::Redefinition);
    params.add(param);
  }

  /// Reads `{ x n:int }`. If the caller has also given names, those fix the order, and either
  /// declaration may make a parameter an int.
  constexpr void readParamList() {
    List<Name, Size> listed;
    while (next() && word != "}") {
      const NameParts parts = expectName();
      const Name param{parts.name,
                       parts.annotation.empty() || isFloatType(parts.annotation.substr(1))};
      if (find(listed, param.text) != noInstruction)
        fail(Mistake::Redefinition);
      listed.add(param);
      if (const int given = find(params, param.text); given != noInstruction)
        params.items[given].isFloat &= param.isFloat;
      else if (areDeclared)
        fail(Mistake::UnknownName);
      else
        params.add(param);
    }
    if (word.empty())
      word = "{", fail(Mistake::Unbalanced);
    areDeclared = params.size != 0;
    next();
  }

  constexpr int add(Instruction instruction) {
    if (instructions.size == mostInstructions)
      return fail(Mistake::NotAFormula), 0;
    instruction.guard = guard;
    return instructions.add(instruction);
  }
  /// Copies an instruction's value, as a variable does. The copy counts as neither a literal nor a
  /// comparison.
  constexpr int addCopy(int instruction, bool isFloat) {
    return add({isFloat ? Opcode::ToFloat : Opcode::KeepInt,
                isFloat,
                {instruction, noInstruction, noInstruction}});
  }
  constexpr int addParam(int position) {
    return add(
        {.opcode = Opcode::Param, .isFloat = params.items[position].isFloat, .whole = position});
  }

  constexpr void push(int instruction) { state.stack.add(instruction); }
  constexpr bool has(int count) {
    if (state.stack.size < count)
      fail(Mistake::TooFewValues);
    return state.stack.size >= count;
  }
  constexpr void lowerFloor(int depth) {
    if (branches.size != 0 && depth < branches.back().floor)
      branches.back().floor = depth;
  }
  constexpr int pop() {
    lowerFloor(--state.stack.size);
    return state.stack.items[state.stack.size];
  }

  constexpr void read() {
    if (is("if") || is("else") || is("then"))
      return is("if") ? readIf() : readArmEnd();
    if (is("to"))
      return readTo();
    if (isLoopWordOrOut(word) || word == ":" || word == ".")
      return fail(Mistake::NotAFormula);
    const NameParts parts = splitName(word);
    const std::string_view name = parts.annotation.empty() ? parts.name : "";
    if (const int variable = find(variables, name); variable != noInstruction) {
      const int instruction = valueOf(state, variable);
      return instruction == noInstruction
                 ? fail(Mistake::UnknownName)
                 : push(addCopy(instruction, instructions.items[instruction].isFloat));
    }
    const bool isDeclared = areDeclared && find(params, name) != noInstruction;
    if (isDeclared || !(readNumber() || readConstant() || readShuffle() || readOperation()))
      readParam(name);
  }

  constexpr bool readNumber() {
    const EmbeddedNumber number = readEmbeddedNumber(word);
    if (number.isValid)
      return push(add({.isFloat = number.isFloat, .whole = number.whole, .real = number.real})),
             true;
    if (looksComplex(word))
      return fail(Mistake::NotAFormula), true;
    if (!startsNumber(word.substr(leadingSign(word).size)))
      return false;
    return fail(Mistake::BadNumber), true;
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
    if (isNewWord(word)) {
      newWord = newWord.empty() && state.stack.size != 0 ? word : newWord;
      return false;
    }
    std::string_view meaning = word;
#define RPN_ALIAS(Word, Meaning) meaning = is(Word) ? Meaning : meaning;
#include "rpn/detail/Ops.def"
    bool isKnown = false;
    // The entry for ints comes first, and is chosen if no operand is a float.
    for (const OpEntry &entry : opEntries) {
      if (!equalsIgnoringCase(meaning, entry.word))
        continue;
      isKnown = true;
      const int arity = static_cast<int>(entry.signature.size()) - 2;
      if (!has(arity))
        return true;
      Instruction instruction{entry.opcode,
                              entry.signature.back() != 'i' && entry.signature.back() != 'b'};
      bool fits = true;
      bool areTruths = true;
      for (int i = 0; i < arity; ++i) {
        instruction.operands[i] = state.stack.items[state.stack.size - arity + i];
        fits &= entry.signature[static_cast<std::size_t>(i)] != 'i' ||
                !instructions.items[instruction.operands[i]].isFloat;
        areTruths &= instructions.items[instruction.operands[i]].isTruth;
      }
      if (fits) {
        lowerFloor(state.stack.size -= arity);
        const bool isBitwise = entry.opcode == Opcode::BitAnd || entry.opcode == Opcode::BitOr ||
                               entry.opcode == Opcode::BitXor;
        instruction.isTruth = entry.signature.back() == 'b' || (isBitwise && areTruths);
        return push(add(specialized(instruction))), true;
      }
    }
    if (isKnown)
      fail(Mistake::NeedsInt);
    return isKnown;
  }

  /// Applies the rules that depend on an operand: negating a literal, multiplying out a small
  /// literal exponent, and refusing `~` on a comparison.
  constexpr Instruction specialized(const Instruction &instruction) {
    const Instruction &last =
        instructions.items[instruction.operands[instruction.opcode == Opcode::Pow ? 1 : 0]];
    if (instruction.opcode == Opcode::BitNot && last.isTruth)
      fail(Mistake::ComplementOfTruth);
    if (last.opcode != Opcode::Literal)
      return instruction;
    const double value = last.isFloat ? last.real : static_cast<double>(last.whole);
    if (instruction.opcode == Opcode::Pow && isMultipliedExponent(value))
      return {Opcode::Powi,
              true,
              {instruction.operands[0], noInstruction, noInstruction},
              noInstruction,
              static_cast<int>(value)};
    if (instruction.opcode == Opcode::Neg ||
        (instruction.opcode == Opcode::NegInt && last.whole != INT64_MIN))
      return {.isFloat = last.isFloat, .whole = -last.whole, .real = -last.real};
    return instruction;
  }

  constexpr void readParam(std::string_view name) {
    int position = find(params, name);
    if (is("print"))
      return fail(Mistake::NotAFormula);
    if (name.empty())
      return fail(Mistake::BadWord);
    if (position == noInstruction && areDeclared)
      return fail(Mistake::UnknownName);
    position = position == noInstruction ? params.add({name}) : position;
    push(addParam(position));
  }

  /// The instruction that holds a variable's value on `path`. A variable with the name of a
  /// parameter starts with that parameter's value.
  constexpr int valueOf(const State &path, int variable) {
    if (variable < path.values.size && path.values.items[variable] != noInstruction)
      return path.values.items[variable];
    const int param = find(params, variables.items[variable].text);
    return param == noInstruction ? noInstruction : addParam(param);
  }
  constexpr void setValue(int variable, int instruction) {
    while (state.values.size <= variable)
      state.values.add(noInstruction);
    state.values.items[variable] = instruction;
  }

  /// The first `to` in the text fixes the variable's type, in whichever arm it stands.
  constexpr void readTo() {
    if (!has(1))
      return;
    if (!next())
      return word = lastWord, fail(Mistake::BadWord);
    const NameParts parts = expectName();
    if (!parts.annotation.empty())
      return fail(Mistake::BadWord);
    const int value = pop();
    int variable = find(variables, parts.name);
    if (const int param = find(params, parts.name); variable == noInstruction)
      variable =
          variables.add({parts.name, param != noInstruction ? params.items[param].isFloat
                                                            : instructions.items[value].isFloat});
    const bool isFloat = variables.items[variable].isFloat;
    if (instructions.items[value].isFloat && !isFloat)
      return fail(Mistake::NeedsInt);
    setValue(variable, isFloat ? addCopy(value, true) : value);
  }

  constexpr void readIf() {
    if (!has(1))
      return;
    if (branches.size == mostNesting)
      return fail(Mistake::NotAFormula);
    const int condition = pop();
    branches.add({state, condition, guard, state.stack.size});
    guard = add({Opcode::Or, false, {condition, condition, noInstruction}});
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
      guard = add({Opcode::Not, false, {branch.condition, noInstruction, noInstruction}});
    else
      join(branches.items[--branches.size]);
  }

  constexpr void join(const Branch &branch) {
    auto choose = [&](int first, int second) {
      const bool isFloat = instructions.items[first].isFloat || instructions.items[second].isFloat;
      return add({isFloat ? Opcode::Select : Opcode::SelectInt,
                  isFloat,
                  {branch.condition, first, second}});
    };
    const State &first = branch.other;
    if (first.stack.size != state.stack.size)
      return fail(Mistake::UnequalArms);
    lowerFloor(branch.floor);
    for (int i = branch.floor; i < first.stack.size; ++i)
      state.stack.items[i] = choose(first.stack.items[i], state.stack.items[i]);
    for (int i = 0; i < variables.size; ++i) {
      auto ownValue = [&](const State &path) {
        return i < path.values.size ? path.values.items[i] : noInstruction;
      };
      if (ownValue(first) == ownValue(state))
        continue;
      const int a = valueOf(first, i);
      const int b = valueOf(state, i);
      setValue(i, a == noInstruction || b == noInstruction ? noInstruction : choose(a, b));
    }
  }

  constexpr void finish() {
    word = branches.size != 0 ? "if" : lastWord;
    if (branches.size != 0 || state.stack.size != 1)
      return fail(branches.size != 0      ? Mistake::Unbalanced
                  : state.stack.size == 0 ? Mistake::Empty
                                          : Mistake::ValuesLeftOver);
    result = pop();
    for (int i = 0; !areDeclared && i < instructions.size; ++i) {
      if (instructions.items[i].opcode != Opcode::Param)
        continue;
      const std::string_view name = params.items[instructions.items[i].whole].text;
      instructions.items[i].whole = 0;
      for (int other = 0; other < params.size; ++other)
        instructions.items[i].whole += naturalLess(params.items[other].text, name) ? 1 : 0;
    }
  }

  static constexpr int mostNesting = 16;

  std::string_view rest;
  std::string_view word;
  std::string_view lastWord;
  /// The first word that was taken for a name, but could have been a built-in. See isNewWord().
  std::string_view newWord;
  bool areDeclared;
  List<Name, Size> variables;
  State state;
  List<Branch, mostNesting> branches;
  int guard = noInstruction;
};

} // namespace rpn::detail
