// test/derivatives checks every rule and generated programs. These are the cases with a meaning of
// their own.
#include "Derive/Differentiate.h"

#include "Support/Interpret.h"

#include <algorithm>
#include <gtest/gtest.h>

namespace rpn {
namespace {

std::string gradient(std::string_view text, const std::vector<Value> &at,
                     std::vector<std::vector<std::string>> by = {{"x"}}) {
  std::string lines = test::interpretText(text, at, {.gradients = std::move(by)});
  std::ranges::replace(lines, '\n', ' ');
  return lines;
}

TEST(Differentiate, IgnoresWhatIsNotChosen) {
  for (const char *text :
       {"x > 0 ? sqrt(x) : 2 * x", "let s = sqrt(x); x > 0 ? s : 2 * x", "x 0 > x sqrt x 2 * ?",
        "fn f(v) { if v > 0 { return log(v); } return 2 * v; } f(x)",
        "var s = sqrt(x); for i in 0..1 { if x < 0 { s = 2 * x; } } s"})
    EXPECT_EQ(gradient(text, {-1}), "-2 2") << text;
}

TEST(Differentiate, FollowsLoopsArraysAndRecursion) {
  EXPECT_EQ(gradient("var p = 1.0; for i in 0..3 { p *= x; } p", {2}), "8 12");
  EXPECT_EQ(
      gradient("fn square(a: float[]) { a[0] *= a[1]; } let a = array(2, x); square(a); a[0]", {3}),
      "9 6");
  EXPECT_EQ(gradient("fn power(b, n: int) = n ? b * power(b, n - 1) : 1; power(x, 4)", {2}),
            "16 32");
}

TEST(Differentiate, GivesSecondDerivativesWhereTheFirstIsZero) {
  EXPECT_EQ(gradient("max(x * x * (x + 3), -1)", {0}, {{"x"}, {"x"}}), "0 0 0 6");
}

TEST(Differentiate, HasAValueAtKinks) {
  EXPECT_EQ(gradient("abs(x) + floor(x) + hypot(x, x)", {0}), "0 0");
  EXPECT_EQ(gradient("min(x, y) + 2 * max(y, x)", {1, 1}, {{"x", "y"}}), "3 1 2");
}

TEST(Differentiate, StaysFiniteWhereTheDerivativeIs) {
  EXPECT_EQ(gradient("-1 / (1 + exp(-x))", {-800}), "-0 -0");
  for (const char *text : {"hypot(x, x)", "x^(x + 2)", "let u = sqrt(x); x > 0 ? u : 0"})
    EXPECT_EQ(test::interpretText(text, {0}, {.checkFinite = true, .gradients = {{"x"}}}), "0\n0")
        << text;
}

TEST(Differentiate, RefusesWhatItCannot) {
  EXPECT_EQ(gradient("y", {1}), "cannot differentiate by 'x', which is not a parameter");
  EXPECT_EQ(gradient("in x: int; x", {1}), "1:4: cannot differentiate by 'x', which is an int");
  EXPECT_EQ(gradient("print(x);", {1}), "cannot differentiate a program that has no result");
  for (const std::string loop : {"", " while 0 { }"})
    EXPECT_EQ(gradient("extern fn g(v); g(x)" + (";" + loop), {1}),
              "1:17: cannot differentiate through the extern fn 'g'");
}

TEST(Differentiate, GrowsByAConstantFactorHoweverDeepTheArms) {
  std::string text;
  std::vector<std::string> by;
  for (int i = 0; i < 2000; ++i) {
    const std::string &name = by.emplace_back('x' + std::to_string(i));
    text += name + " > 0 ? sin(" + name + ") * x0 : ";
  }
  const Source source("", text + '0');
  Module module = parse(source, {});
  const std::size_t before = module.main().nodes.size();
  differentiate(module, source, by, Limits().nodes);
  EXPECT_LT(module.main().nodes.size(), 5 * before);
}

} // namespace
} // namespace rpn
