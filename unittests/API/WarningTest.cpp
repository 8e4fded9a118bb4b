#include "Helpers.h"
#include "rpn-c/RPN.h"

#include <gmock/gmock.h>
#include <thread>

namespace rpn {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr std::int64_t largeId = 1234567890123456789;

class Warning : public testing::Test {
protected:
  Warning() {
    options.onWarning = [this, caller = std::this_thread::get_id()](const Diagnostic &warning) {
      EXPECT_EQ(std::this_thread::get_id(), caller);
      EXPECT_EQ(warning.severity, Diagnostic::Severity::Warning);
      heard.push_back(warning.name + ' ' + std::to_string(warning.line) + ':' +
                      std::to_string(warning.column));
      latest = warning;
    };
  }

  std::vector<std::string> take() { return std::exchange(heard, {}); }

  std::vector<std::string> ofTable(std::string_view program, std::string_view table,
                                   const TableOptions &tableOptions = {}) {
    auto read = [&](std::span<char> buffer) {
      const std::size_t size = table.copy(buffer.data(), buffer.size());
      table.remove_prefix(size);
      return size;
    };
    mapTable(program, options, tableOptions, read, [](std::string_view) {});
    return take();
  }

  Options options;
  std::vector<std::string> heard;
  Diagnostic latest;
};

TEST_F(Warning, FindsSlashesMeantToDivide) {
  for (const char *text : {
           "secs // 60",
           "secs//60 # minutes",
           "(a + b) // 2",
           "let xs = array(2); xs[0] // (len(xs) - 1)",
           "a + b // max(a, 2) * -b ? 1 : 2",
           "a // b\n + b",
           "angle // pi",
           "out m = secs // 60; out s = secs % 60",
           "var n = 9; n //= 2;\n",
           "fn half(k) = k // 2\n; half(3)",
           "fn f(k) = k; x // f(2)",
           "`a b` // `a b`\r\n",
           "{ secs } secs // 60",
           "{ a b } a // b 2 *",
           ": m 60 // 2\n * ; x m m",
       }) {
    const Program program = compile(text, options);
    ASSERT_EQ(program.warnings().size(), 1U) << text;
    EXPECT_EQ(program.warnings()[0].name, "SlashesStartComment");
    EXPECT_EQ(program.warnings()[0].begin, std::string_view(text).find("//"));
    EXPECT_EQ(take().size(), 1U);
  }
}

TEST_F(Warning, LeavesCommentsAlone) {
  for (const char *text : {
           "x // half of it",
           "2 * r // diameter",
           "total // count",
           "x # 60",
           "x //",
           "x /// 2",
           "x; // 60",
           "x + // 60\n 1",
           "x\n// 60",
           "x // 50%",
           "x // 10 m",
           "x // 1, 2",
           "x // 1) first",
           "x // x; not the other",
           "x > 0 // true",
           "4 * atan(1) // pi",
           "sqrt(x) // sqrt",
           "out area = w * h // area",
           "in n: int // 3\n; n",
           "print(1 + 2) // 3",
           "print(\"a // 2\"); x // a",
           "x /* // 2 */",
           "x 2 * // x * 2",
           "x dup // x x\n *",
           "a b // a b\n +",
           "a b // +\n +",
       })
    EXPECT_THAT(compile(text, options).warnings(), IsEmpty()) << text;
  EXPECT_THAT(take(), IsEmpty());
}

TEST_F(Warning, FollowsTheMode) {
  const Program program = compile("fn f(k) = k; x // 2", options);
  EXPECT_EQ(program.grad({"x"}).warnings().size(), 1U);
  EXPECT_EQ(program.function("f").warnings().size(), 1U);
  (void)program.emit({.output = Output::IR});
  EXPECT_THAT(take(), ElementsAre("SlashesStartComment 1:16"));
  (void)emit("x // 2", {.output = Output::IR}, options);
  EXPECT_THAT(take(), ElementsAre("SlashesStartComment 1:3"));

  options.warnings = Warnings::Off;
  EXPECT_THAT(compile("x // 2", options).warnings(), IsEmpty());
  EXPECT_EQ(compile("x", options).run({largeId})[0].asFloat(), 1234567890123456768.0);
  options.warnings = Warnings::Error;
  EXPECT_THAT([&] { compile("x // 2", options); },
              testing::ThrowsMessage<Error>(HasSubstr("1:3: error: '//' starts a comment")));
  EXPECT_THROW((void)compile("x", options).run({largeId}), Error);
  EXPECT_THAT(take(), IsEmpty());
}

TEST_F(Warning, InTheCalculator) {
  Session session(options);
  for (const char *line : {"let n = 17", "n // 5", "5 //", "//", "1 2 // +", "3 4 + // fine"})
    session.enter(line);
  EXPECT_THAT(take(), ElementsAre("SlashesStartComment 2:3", "SlashesStartComment 3:3",
                                  "SlashesStartComment 4:1", "SlashesStartComment 5:5"));
  session.enter("n - 2 //");
  EXPECT_EQ(session.stack().back().asInt(), 15);
}

TEST_F(Warning, NamesTheFirstRowThatAFloatCannotHold) {
  constexpr std::int64_t dense = std::int64_t{1} << 53;
  std::vector<std::int64_t> ids(500'000, 7);
  std::ranges::copy(std::array{dense, -dense, dense + 2, INT64_MIN}, ids.begin());
  std::vector<double> results(ids.size());
  const Program program = compile("id % 10", options);
  program.map({ids}, results);
  EXPECT_THAT(take(), IsEmpty());

  ids[3000] = -dense - 1;
  ids[499'000] = INT64_MAX;
  program.map({ids}, results);
  EXPECT_THAT(take(), ElementsAre("RoundedWholeNumber 1:1"));
  EXPECT_EQ(latest.message, "the float parameter 'id' cannot hold -9007199254740993 (in row 3000) "
                            "and rounds it to -9007199254740992; declare it as 'id:int'");
  (void)program.reduce(Reduction::Max, {Column(&ids.back(), ids.size(), -8)});
  EXPECT_EQ(latest.row, 999U);
  program.map({largeId}, results);
  EXPECT_EQ(take().size(), 2U);

  compile("in id: int; id % 10", options).map({ids}, results);
  EXPECT_THAT(take(), IsEmpty());

  options.warnings = Warnings::Error;
  results[0] = -1;
  EXPECT_THROW(compile("id", options).map({ids}, results), Error);
  EXPECT_EQ(results[0], -1);
}

TEST_F(Warning, NamesTheFirstCellOfEachColumnThatAFloatCannotHold) {
  std::string table = "a;b;c\n9007199254740992;1e30;18446744073709551616\n"
                      "1;9007199254740993,0;9007199254740993\n";
  for (int row = 0; row < 100'000; ++row)
    table += "\" -01234567890123456789\";1;18446744073709551617\n";
  EXPECT_THAT(ofTable("a + b + c", table, {.threads = 2}),
              ElementsAre("RoundedWholeNumber 3:22", "RoundedWholeNumber 4:1"));
  EXPECT_THAT(latest.message, HasSubstr("'a' cannot hold -1234567890123456789 and"));
  EXPECT_THAT(ofTable("in a: int, k; a + k", table, {.values = {{"k", largeId}}, .threads = 2}),
              ElementsAre("RoundedWholeNumber 1:12"));
}

/// The messages of the warnings about a text, a line each.
std::string warningsAbout(std::string_view text) {
  std::string messages;
  const Program program = compile(text, {.functions = {{"host", [](double x) { return x; }}}});
  for (const Diagnostic &each : program.warnings())
    messages += std::to_string(each.column) + ": " + each.message + '\n';
  return messages;
}

TEST(WarningOfText, FollowsValuesThroughVariables) {
  EXPECT_THAT(warningsAbout("var n = 3^39; n % 10"), testing::StartsWith("10: this whole number"));
  EXPECT_EQ(warningsAbout("var n = 3^39; n = 4; n % 10"), "");
  EXPECT_EQ(warningsAbout("fn f(x) = x > 0 ? 1 : 0; fn g(x) = x > 0; int(f(y)) + g(y) % 2"), "");
}

TEST(WarningOfText, AValueThatIsNeverUsed) {
  EXPECT_THAT(warningsAbout("fn g(x) { let a = array(2); a[0] = x; return a[0]; } g(1); 2"),
              testing::HasSubstr("this value is never used"));
  EXPECT_EQ(warningsAbout("fn twice(x) { 2 * x } twice(3)"),
            "15: this value is never used; to give it to the caller, write 'return' before it\n");
  EXPECT_THAT(warningsAbout("fn f(a) = a; if x > 0 { f(1) } else { 2 }"),
              testing::MatchesRegex("25: [^\n]*a block has no value[^\n]*\n39: [^\n]*\n"));
  for (const char *text : {"x + 1; x", "x + 1; print(x)", "x + 1; out y = x;"})
    EXPECT_THAT(warningsAbout(text), testing::StartsWith("1: this value is never used; to make"));
  for (const char *sound : {"extern fn host(a); host(1); 2", "x + 1; let y = 2;", "{ print(x) } x",
                            "fn f(a) = g(a); fn g(a) { print(a); return 1; } x > 0 && f(x); 2",
                            "fn set(a: float[]) { a[0] = 1; return 1; } let a = [x]; set(a); a[0]"})
    EXPECT_EQ(warningsAbout(sound), "") << sound;
}

TEST(WarningOfText, AWholeNumberThatIsRounded) {
  EXPECT_EQ(warningsAbout("3^39 % 10"),
            "2: this whole number is too large for a float, and has lost the last digits that are "
            "needed later; compute it with ints, as in a loop that multiplies\n");
  for (const char *text :
       {"3 39 ^ 10 %", "let p = 7^20 + x; mod(p, 2)", "int(pow(3, 39))", "2^53 + 1 == 2^53",
        "factorial(25) % 7", "18446744073709551615 % 10", "9007199254740993 % 10.0",
        "fn square(a) = a * a; square(3037000499) % 10"})
    EXPECT_THAT(warningsAbout(text), HasSubstr("has lost the last digits")) << text;
  EXPECT_EQ(warningsAbout("fn f(n: int) = n; f(9007199254740993)"),
            "16: the int 9007199254740993 is rounded to a float here; declare the result as '-> "
            "int', in postfix '-- int'\n");
  EXPECT_THAT(warningsAbout("fn f(n) = n; f(9007199254740993)"), HasSubstr("with ':int'"));
  EXPECT_EQ(
      warningsAbout("in k: int; fn f(n: int) = n * n; f(k) % 10"),
      "34: 'f' returns its int as a float, which rounds it beyond 2^53; declare the result as "
      "'-> int', in postfix '-- int'\n");
  for (const char *sound : {"6.02 * 10^23", "2^60 % 10", "3^33 % 10", "x % 10^30", "1e30 % 7",
                            "x == 10^23", "int(10^23 / 1e20)", "fn f(n: int) = n * n; f(3) % 2",
                            "in k: int; fn f(n: int) = n * n; f(k) / 2"})
    EXPECT_EQ(warningsAbout(sound), "") << sound;
}

TEST(WarningOfText, ASignThatMeansSomethingElseInOtherLanguages) {
  for (const char *text : {"0xFF ^ x", "x ^ 0x2", "in n: int; n ^ (n >> 3)", "0xF0 3 ^"})
    EXPECT_THAT(warningsAbout(text),
                testing::EndsWith("'^' raises to a power; for exclusive or "
                                  "use 'xor', and to keep the power write '**'\n"));
  EXPECT_EQ(warningsAbout("5 !"), "3: '!' is logical negation; write 'factorial', or else 'not'\n");
  EXPECT_EQ(warningsAbout("for i in 5..0 { print(i); }"),
            "10: a range counts up, so this loop never runs; to count down, subtract the counter "
            "of 'for i in 0..5' from 5\n");
  for (const char *sound :
       {"0xFF ** x", "2 ^ x", "x 1 < !", "x 0 > to p p !", "true !", "5 not", "for i in 0..0 { }"})
    EXPECT_EQ(warningsAbout(sound), "") << sound;
}

TEST_F(Warning, OfATableFormula) {
  constexpr std::string_view table = "x,E,Pi,count\n1,2,3,4\n";
  EXPECT_THAT(ofTable("x * e * pi * e", table),
              ElementsAre("ConstantNotColumn 1:5", "ConstantNotColumn 1:9"));
  EXPECT_THAT(ofTable("x // Count", table), ElementsAre("SlashesStartComment 1:3"));
  EXPECT_THAT(ofTable("x + k // k", table, {.values = {{"k", 1}}}),
              ElementsAre("SlashesStartComment 1:7"));
  EXPECT_THAT(ofTable("k * 2", table, {.values = {{"k", 1}}}), ElementsAre("NoColumnUsed 1:1"));
  EXPECT_THAT(ofTable("in x; 2", table), ElementsAre("NoColumnUsed 1:7"));

  for (const char *sound : {"E * e", "x * π * exp(1)", "Pi", "let e = 2; x * e", "x // width"})
    EXPECT_THAT(ofTable(sound, table), IsEmpty()) << sound;
  EXPECT_THAT(ofTable("1", table, {.reduction = Reduction::Sum}), IsEmpty());
}

TEST(WarningInC, IsListedAndHeard) {
  rpn_options *options = rpn_options_create();
  std::string heard;
  auto hear = [](void *user, const rpn_diagnostic *, const char *text) {
    *static_cast<std::string *>(user) = text;
    return 0;
  };
  rpn_options_set_on_warning(options, hear, &heard);
  rpn_program *program = nullptr;
  ASSERT_EQ(rpn_compile("x // 2", 6, options, &program, nullptr), RPN_OK);
  std::size_t count = 0;
  EXPECT_STREQ(rpn_program_warnings(program, &count)->name, "SlashesStartComment");
  EXPECT_EQ(count, 1U);
  EXPECT_THAT(heard, HasSubstr("<expr>:1:3: warning: "));
  rpn_program_destroy(program);
  rpn_options_set(options, RPN_OPTION_WARNINGS, RPN_WARNINGS_ERROR);
  EXPECT_EQ(rpn_compile("x // 2", 6, options, &program, nullptr), RPN_ERROR);
  rpn_options_destroy(options);
}

} // namespace
} // namespace rpn
