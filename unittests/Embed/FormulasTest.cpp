// Embed.h against the compiler. Its parser is constexpr, so here it runs on generated text.
#include "Support/Interpret.h"
#include "rpn/Embed.h"

#include <gtest/gtest.h>
#include <random>

namespace rpn {
namespace {

using detail::Instruction;
using detail::Mistake;
using detail::noInstruction;
using detail::Opcode;
using detail::Slot;
using Parser = detail::FormulaParser<96>;

/// Runs the steps one by one, where detail::Formula has a template instance for each.
class Evaluator {
public:
  explicit Evaluator(const Parser &parsed) : parsed(parsed) {}

  Value run(const std::vector<Value> &arguments) {
    for (const Instruction &instruction :
         std::span(parsed.instructions.items, parsed.instructions.size))
      slots.push_back(instruction.guard != noInstruction && slots[instruction.guard].whole == 0
                          ? Slot()
                          : evaluate(instruction, arguments));
    const Slot &result = slots[parsed.result];
    return parsed.instructions.items[parsed.result].isFloat ? Value(result.real)
                                                            : Value(result.whole);
  }

private:
  template <Opcode Which, std::size_t I>
  auto operand(const Instruction &instruction) {
    constexpr std::string_view signature =
        Which == Opcode::Powi ? "f:f" : detail::signatureOf(Which);
    if constexpr (I + 2 >= signature.size())
      return 0;
    else
      return detail::operandAs<signature[I]>(
          slots[instruction.operands[I]],
          parsed.instructions.items[instruction.operands[I]].isFloat);
  }

  template <Opcode Which>
  Slot apply(const Instruction &instruction) {
    const auto value =
        detail::compute<Which>(operand<Which, 0>(instruction), operand<Which, 1>(instruction),
                               operand<Which, 2>(instruction));
    return instruction.isFloat ? Slot{0, static_cast<double>(value)}
                               : Slot{static_cast<std::int64_t>(value)};
  }

  Slot evaluate(const Instruction &instruction, const std::vector<Value> &arguments) {
    switch (instruction.opcode) {
    case Opcode::Literal: return {instruction.whole, instruction.real};
    case Opcode::Param:
      return {arguments[instruction.whole].asInt(), arguments[instruction.whole].asFloat()};
    case Opcode::Powi:
      return {0, detail::multipliedPower(operand<Opcode::Powi, 0>(instruction),
                                         static_cast<int>(instruction.whole))};
#define RPN_OP(Id, ...)                                                                            \
  case Opcode::Id: return apply<Opcode::Id>(instruction);
#define RPN_LIBM RPN_OP
#include "rpn/detail/Ops.def"
    }
    return {};
  }

  const Parser &parsed;
  std::vector<Slot> slots;
};

/// Formulas that keep the stack in order, of which some then get a wrong word.
class Generator {
public:
  std::string formula() {
    words.clear();
    depth = 0;
    if (chance(4))
      words.emplace_back(
          pick({"{ x y n:int }", "{y:float `x` n:int e}", "{ n x:int y sin }", "{ }"}));
    appendWords(1 + random() % 10, 0);
    settleAt(1);
    if (chance(3))
      words.insert(words.begin() + static_cast<int>(random() % (words.size() + 1)),
                   std::string(oddWord()));
    else if (chance(10))
      words.erase(words.begin() + static_cast<int>(random() % words.size()));
    std::string text;
    for (const std::string &word : words)
      text +=
          word + std::string(chance(15) ? pick({"", "\t", "\n", "\u00A0", "\u2009", "#}\n", "//\r"})
                                        : " ");
    return text;
  }

private:
  bool chance(unsigned oneIn) { return random() % oneIn == 0; }
  std::string_view pick(std::initializer_list<std::string_view> choices) {
    return choices.begin()[random() % choices.size()];
  }

  std::string_view oddWord() {
    return pick({"if",         "else",  "THEN",    "to",    "{",
                 "}",          ";",     ":",       "--",    ".",
                 "begin",      "print", "out",     "x:int", "x:",
                 "`",          "``",    "`if`",    "`a b`", "x²",
                 "x×y",        "√",     "\x01",    "1e",    "1,5",
                 "2x",         "0x",    "1e999",   "1..",   "$",
                 "-x",         "~",     "drop",    "dup",   "len",
                 "/*",         "(",     "{ x x }", "{ 1 }", "{ to }",
                 "{ x:long }", "E",     "2j",      "-1+2J", "{ x:float32 }",
                 "real",       "Arg",   "complex", "Inf"});
  }

  void append(std::string_view word, int change) {
    words.emplace_back(word);
    depth += change;
  }

  void appendOperand() {
    append(chance(2) ? pick({"x", "y", "n", "x", "`x`", "α", "x10", "x2"})
                     : pick({"0",
                             "1",
                             "2",
                             "-3",
                             "7",
                             "63",
                             "2.0",
                             "-0.0",
                             ".3",
                             "1e−6",
                             "−2",
                             "+5",
                             "0xF",
                             "1_0",
                             "1e300",
                             "9223372036854775807",
                             "-9223372036854775808",
                             "PI",
                             "π",
                             "e",
                             "true",
                             "inf",
                             "-inf",
                             "-nan"}),
           1);
  }

  void appendOperation() {
    const detail::OpEntry &entry = detail::opEntries[random() % std::size(detail::opEntries)];
    const int arity = static_cast<int>(entry.signature.size()) - 2;
    if (arity <= depth && !entry.word.empty())
      append(entry.word, 1 - arity);
  }

  void settleAt(int wanted) {
    while (depth < wanted)
      appendOperand();
    while (depth > wanted)
      append(depth == 1 ? "drop" : pick({"+", "−", "×", "^", "<", "≥", "=", "nip"}), -1);
  }

  // NOLINTBEGIN(misc-no-recursion): the nesting is bounded.
  void appendConditional(int nesting) {
    append("if", -1);
    const int before = depth;
    appendWords(random() % 4, nesting + 1);
    int after = before;
    if (!chance(3)) {
      after = std::exchange(depth, before);
      append("else", 0);
      appendWords(random() % 4, nesting + 1);
    }
    settleAt(after);
    append("then", 0);
  }

  void appendWords(std::size_t count, int nesting) {
    for (; count != 0; --count) {
      const detail::Shuffle &shuffle = detail::shuffles[random() % std::size(detail::shuffles)];
      const auto inputs = static_cast<int>(shuffle.inputs);
      switch (depth == 0 ? 0 : random() % 11) {
      case 1: append(pick({"to v", "to v", "to x", "TO n", "to `v`", "to abs"}), -1); break;
      case 2:
        append(pick({"neg", "int", "0 >", "!", "~", "dup 1 < &", "2 ^", "7 neg **"}), 0);
        break;
      case 3:
      case 4: appendOperation(); break;
      case 5:
        if (inputs <= depth)
          append(shuffle.word, static_cast<int>(shuffle.outputs.size()) - inputs);
        break;
      case 6:
        if (nesting < 2)
          appendConditional(nesting);
        break;
      case 7: append(pick({"v", "x y <"}), 1); break;
      default: appendOperand();
      }
    }
  }
  // NOLINTEND(misc-no-recursion)

  std::mt19937 random{1}; // NOLINT(bugprone-random-generator-seed)
  std::vector<std::string> words;
  int depth = 0;
};

std::optional<Module> compiled(const std::string &text, const Options &options) {
  try {
    return parse(Source("", text), options);
  } catch (const Error &) {
    return std::nullopt;
  }
}

void expectSameResults(const std::string &text, const Options &options, const Parser &parsed,
                       const Function &main) {
  ASSERT_EQ(parsed.params.size, main.params.size());
  ASSERT_EQ(parsed.instructions.items[parsed.result].isFloat, main.resultType() == Type::Float);
  for (const int first : {0, -3}) {
    std::vector<Value> arguments;
    arguments.reserve(main.params.size());
    for (int i = 0; i < parsed.params.size; ++i)
      arguments.emplace_back(first + 5 * i);
    const std::string expected = test::interpretText(text, arguments, options);
    try {
      EXPECT_EQ(Evaluator(parsed).run(arguments).toString(), expected);
    } catch (const EvalError &error) {
      EXPECT_FALSE(Value::parse(expected)) << error.what() << ", not " << expected;
    }
  }
}

/// Whether the text has a word at which Embed.h may refer to the full compiler.
bool goesBeyondFormulas(std::string_view text) {
  for (std::string_view word; !(word = detail::takeWord(text)).empty();)
    if (word == ":" || word == "." || word == "begin" || word == "print" || word == "out" ||
        detail::isNewWord(word) || detail::looksComplex(word) || word.ends_with(":float32"))
      return true;
  return false;
}

bool usesMoreThanFormulas(const Module &module) {
  return module.main().results.size() != 1 || module.functions.size() != 1 ||
         std::ranges::any_of(module.main().nodes, [](const Node &node) {
           return isNewWord(node.info().word) || node.info().isComplex() ||
                  !isOriginal(node.type) || node.op == Op::Print;
         });
}

/// Gives whether the formula is valid.
bool expectAgreement(const std::string &text, std::initializer_list<std::string_view> names = {}) {
  SCOPED_TRACE(text);
  const Options options{.params = {names.begin(), names.end()}, .syntax = Syntax::Postfix};
  const Parser parsed(text, names);
  if (parsed.mistake == Mistake::NotAFormula) {
    EXPECT_TRUE(goesBeyondFormulas(text));
    if (const auto module = compiled(text, options); module && detail::isNewWord(parsed.culprit)) {
      EXPECT_TRUE(usesMoreThanFormulas(*module));
    }
    return false;
  }
  const std::optional<Module> module = compiled(text, options);
  EXPECT_EQ(parsed.mistake == Mistake::None, module.has_value()) << "at " << parsed.culprit;
  if (module && parsed.mistake == Mistake::None)
    expectSameResults(text, options, parsed, module->main());
  return module.has_value();
}

TEST(EmbedParser, AgreesOnTheFinerRules) {
  for (const char *text : {"1e−6", "{x}x", "{ } x", "x real +", "1 to conj conj", "{ arg } arg",
                           "x y < 1 & ~", "x y < x if dup drop then ~",
                           "x if 2.5 to v else 1 to v then v", "0.3 7 x if dup drop then ^"})
    EXPECT_TRUE(expectAgreement(text)) << text;
  for (const char *text :
       {"x y < x 0 > & ~", "x y < x if 1 drop then ~", "x²", "{ x x } x", "1 to 2 3",
        "x if 1 to v else 2.5 to v then v", "x if 1 to v else v drop then 1", "{ x"})
    EXPECT_FALSE(expectAgreement(text)) << text;
  EXPECT_TRUE(expectAgreement("{ n } n `a b` +", {"a b", "n: int"}));
  EXPECT_FALSE(expectAgreement("{ y } y", {"x"}));
  EXPECT_FALSE(expectAgreement("x", {"x", "x"}));
}

TEST(EmbedParser, KnowsEveryNewWord) {
  for (const OpInfo &info : opTable) {
    if (const auto found = findBuiltin(info.word)) {
      EXPECT_EQ(detail::isNewWord(info.word), isNewWord(info.word)) << info.word;
    }
  }
}

TEST(EmbedParser, AgreesOnGeneratedFormulas) {
  constexpr int count = 8000;
  Generator generator;
  int validCount = 0;
  for (int i = 0; i < count && !HasFailure(); ++i) {
    const std::string text = generator.formula();
    if (detail::countWords(text) > 90)
      continue;
    const bool isValid =
        i % 4 == 0 ? expectAgreement(text, {"y", "x", "n:int"}) : expectAgreement(text);
    validCount += isValid ? 1 : 0;
  }
  EXPECT_GT(validCount, count / 4);
  EXPECT_LT(validCount, count * 3 / 4);
}

} // namespace
} // namespace rpn
