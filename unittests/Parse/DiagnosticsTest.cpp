// Each row is a text and all that is said about it.
#include "Support/Interpret.h"

#include <gtest/gtest.h>

namespace rpn {
namespace {

using namespace std::string_view_literals;
using test::interpretText;

void expectAll(std::initializer_list<std::pair<std::string_view, const char *>> rows,
               const Options &options = {}) {
  for (const auto &[text, expected] : rows)
    EXPECT_EQ(interpretText(text, std::vector<Value>(4, 1), options), expected) << text;
}

// clang-format off
TEST(Diagnostics, SourceText) {
  expectAll({
    {"# nothing", "1:1: the program is empty"},
    {"1\0 2"sv, "1:2: this is not text: it holds a NUL byte (UTF-16 needs a byte-order mark)"},
    {"1 + caf\xE9", "1:8: byte 0xE9 is not valid UTF-8; save the file as UTF-8"},
    {"1 + $", "1:5: unexpected character '$' (U+0024)"},
    {"x² + 1", "1:2: write a power with '^', as in x^2"},
    {"1 + /* 2", "1:5: this comment is never closed"},
    {"print(\"a);", "1:7: this string is never closed"},
    {"`a + 1", "1:1: this name in backticks is never closed"},
    {"`` + 1", "1:1: a name in backticks cannot be empty"},
    {R"(print("\q");)", R"(1:8: unknown escape '\q'; strings have \", \\, \n and \t)"},
    {"1.2.3", "1:1: '1.2.3' is not a valid number"},
    {"1e999", "1:1: '1e999' is too large for a float"},
    {"0x10000000000000000", "1:1: '0x10000000000000000' is too large for an int"},
    {"2x + 1", "1:1: a product needs its operator: write '2 * x'"},
    {"1 2 + 2x +", "1:7: a product needs its operator: write '2 x *'"},
    {"1,5", "1:1: decimals take a point: write '1.5'"},
    {"1 2 + 1,5 *", "1:7: decimals take a point: write '1.5'"},
  });
}

TEST(Diagnostics, InfixSyntax) {
  expectAll({
    {"(1 + 2", "1:7: expected ')', found the end of the text\n1:1: to match this '('"},
    {"2(3)", "1:2: expected an operator such as '*', or ';', found '('"},
    {"a ? b", "1:6: expected ':', found the end of the text\n1:3: to match this '?'"},
    {"if x { print(1);", "1:17: expected '}', found the end of the text\n1:6: to match this '{'"},
    {"let a = 1\nlet b = 2; a + b", "1:10: expected ';' after the statement"},
    {"1 + 2)", "1:6: this ')' closes nothing"},
    {"1 < 2 < 3", "1:7: comparisons do not chain; join them with '&&', as in a < b && b < c"},
    {"if x = 1 { }", "1:6: '=' assigns, and only as a statement; to compare, write '=='"},
    {"if x { out y = 1; }", "1:8: 'out' belongs at the top level, outside every block"},
    {"break;", "1:1: 'break' is not inside a loop"},
    {"return 1;", "1:1: 'return' is not inside a function"},
    {"x; else { }", "1:4: 'else' must follow the block of an 'if'"},
  });
}

TEST(Diagnostics, Postfix) {
  expectAll({
    {"z 1 x / sin + y * ^", "1:19: '^' needs two values, but the stack has one\n"
                            "the stack held, top last: 'z 1 x / sin + y *'"},
    {"1 2 3+", "1:5: '3+' is not a number, a name or an operator; separate words with spaces"},
    {"2 3 4 +", "1:1: a program must end with one value, but the stack has two values\n"
                "the stack held, top last: '2', '3 4 +'"},
    {"x sine", "1:1: a program must end with one value, but the stack has two values\n"
               "the stack held, top last: 'x', 'sine'\ndid you mean 'sin'?"},
    {": f { x } x x ; 1 f", "1:11: 'f' must end with one value, but the stack has two values\n"
                            "the stack held, top last: 'x', 'x'"},
    {"x if 1 2 else 3 then", "1:17: both arms must leave the same depth, but one leaves two values and the other one value\n"
                             "1:3: to match this 'if'"},
    {"begin 1 0 until", "1:11: a loop must keep the depth, but it starts with no values and ends with one value\n"
                        "1:1: to match this 'begin'"},
    {"1 if 2", "1:3: this 'if' has no 'then'"},
    {": sq dup *", "1:1: this ':' has no ';'"},
    {"1 2 repeat", "1:5: 'repeat' must follow 'begin' and 'while'"},
    {"1 2 { x }", "1:5: parameters are declared first in a program or a function"},
    {": a b ; : b a ; a", "1:13: the word 'a' uses itself; only a function, which declares { }, may recurse"},
    {"x if 1 to s then s", "1:18: 's' is not set on every path to here\n1:11: 's' is declared here"},
    {": sq dup * ; sq", "1:6: 'dup' needs one value, but the stack has none\n1:14: in the word 'sq', used here"},
    {"{ speed } sped 2 *", "1:11: unknown name 'sped'\ndid you mean 'speed'?"},
  });
}

TEST(Diagnostics, Names) {
  expectAll({
    {"in speed; sped * sped", "1:11: unknown name 'sped'\ndid you mean 'speed'?"},
    {"sine(1)", "1:1: unknown function 'sine'\ndid you mean 'sin'?"},
    {"fn f(x) = 1; fn f(y) = 2;", "1:17: 'f' is already declared\n1:4: 'f' is declared here"},
    {"in a, a; a", "1:7: 'a' is already declared\n1:4: 'a' is declared here"},
    {"let sin = 1; sin(2)", "1:14: 'sin' is a variable here, not a function\n1:5: 'sin' is declared here"},
    {"fn f(x) = x; f + 1", "1:14: 'f' is a function; call it with parentheses\n1:4: 'f' is declared here"},
    {"let k = x; fn f(t) = k;", "1:22: a function cannot use 'k', which is not a constant; pass it as an argument\n"
                                "1:5: 'k' is declared here"},
    {"x = 1; x = 2;", "1:1: 'x' is not declared; write 'var x = ...' or 'let x = ...', or '==' to compare"},
    {"let a = 1; a = 2;", "1:12: 'a' cannot be assigned; declare it with 'var'\n1:5: 'a' is declared here"},
    {"(x) += 2;", "1:1: only a variable or an array element can be assigned"},
    {"print(x); in y;", "1:14: 'in' must come before the first use of a parameter"},
  });
  expectAll({{"x", "'x:real' does not declare a parameter; write a name, or a name and a type such as ':int'"}}, {.params = {"x:real"}});
  expectAll({{"in y; y", "1:4: 'y' is not among the parameters given outside the program"}}, {.params = {"x"}});
}

TEST(Diagnostics, Types) {
  expectAll({
    {"let a = array(1); a + 1", "1:19: expected a number, but this is a float[]"},
    {"x << 1", "1:1: '<<' needs an int, but this is a float; convert it with int()"},
    {"x[0]", "1:1: expected an array, but this is a float"},
    {"fn f(a: int[]) = 1; f(array(2))", "1:23: expected an int[], but this is a float[]\n1:6: 'a' is declared here"},
    {"fn f(x) { x; } f(1) + 1", "1:16: this gives no value; a function gives one with 'return'"},
    {"let s = \"a\";", "1:9: a string can only be an argument of 'print'"},
    {"var s = 0; s /= 2;", "1:12: 's' is an int and cannot hold a float; convert with int(), or start it as 0.0\n"
                           "1:5: 's' is declared here"},
    {"~(x > 1)", "1:1: '~' flips every bit; to negate a comparison, write '!'"},
    {"atan2(1)", "1:1: 'atan2' takes two arguments, but has 1"},
    {"max()", "1:1: 'max' takes one or more arguments, but has 0"},
    {"where(1, 2)", "1:1: 'where' takes three arguments, but has 2"},
    {"let a = array(1); a = a;", "1:19: an array cannot be reassigned; assign its elements\n1:5: 'a' is declared here"},
    {"fn f() { return array(1); }", "1:17: the result of a function cannot be an array"},
    {"fn f(x) { if x { return 1; } }", "1:30: 'f' does not return a value on every path\n1:4: 'f' is declared here"},
    {"fn f(x) -> int { return; }", "1:18: 'f' has a result, so 'return' needs a value"},
  });
}

TEST(Diagnostics, SeveralInOneRunWithoutCascades) {
  expectAll({
    {"in x;\nlet a = 1 +;\nlet b = a * sine(x);\nif b > { print(b); } else { b = 2; }\ny + 1",
     "2:12: expected a value, found ';'\n3:13: unknown function 'sine'\ndid you mean 'sin'?\n"
     "4:8: expected a value, found '{'\n5:1: unknown name 'y'"},
  });
}

TEST(Diagnostics, Limits) {
  expectAll({{"1 + 2 + 3", "1:7: the program is larger than the limit of 4 nodes"}}, {.limits = {.nodes = 4}});
}
// clang-format on

TEST(Diagnostics, StopAfterTwenty) {
  std::string text = "in x;";
  for (int i = 0; i < 50; ++i)
    text += "1 +;";
  EXPECT_TRUE(interpretText(text).ends_with("found ';'\nstopping after 20 errors"));
}

TEST(Diagnostics, TypesThatTakeTooManyReadingsToSettle) {
  // Each reading turns one more carried entry into a float.
  auto rotating = [](int entries) {
    std::string start;
    std::string pops;
    std::string pushes;
    std::string drops;
    for (int i = 0; i < entries; ++i) {
      start += "0 ";
      pops += "to v" + std::to_string(i) + ' ';
      pushes += i + 1 < entries ? 'v' + std::to_string(entries - 2 - i) + ' ' : "0.5 ";
      drops += i == 0 ? "" : "+ ";
    }
    return start + "begin " + pops + pushes + "1 until " + drops;
  };
  EXPECT_EQ(interpretText(rotating(5)), "0.5");
  EXPECT_EQ(interpretText(rotating(50)),
            "1:1: the types carried on the stack do not settle; start them as floats");
}

} // namespace
} // namespace rpn
