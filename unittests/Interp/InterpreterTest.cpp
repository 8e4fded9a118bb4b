// test/language holds the meanings that all back ends share. These are the cases about memory,
// which matter most under the sanitizers.
#include "Support/Interpret.h"

#include <gtest/gtest.h>

namespace rpn {
namespace {

using test::interpretText;

TEST(Interpreter, FreesArraysOnEveryWayOut) {
  const Options roomForTwo{.limits = {.arrayBytes = 160}};
  for (const char *way :
       {"{ let a = array(10); }", "if i { let a = array(10); continue; }",
        "while 1 { let a = array(10); if i >= 0 { break; } }", "f(i);",
        "while len(array(10)) < i - 100 { }", "s += i ? len(array(5)) * 0 : len(array(10)) * 0;"})
    EXPECT_EQ(interpretText("fn f(k) { let a = array(5); { let b = array(5); if k { return; } } }"
                            "var s = 1; let kept = array(10); for i in 0..9 {" +
                                std::string(way) + "} s",
                            {}, roomForTwo),
              "1")
        << way;
  EXPECT_EQ(interpretText("let a = array(10); let b = array(11);", {}, roomForTwo),
            "1:28: an array of length 11 exceeds the memory left; the limit is 160 bytes");
  EXPECT_EQ(interpretText("fn f(n) { let a = array(3); if n { f(n - 1); } a[3] = 1; } f(9);"),
            "1:48: index 3 is out of bounds for an array of length 3");
}

TEST(Interpreter, KeepsFramesAcrossDeepRecursion) {
  const char *sum =
      "in n: int; fn sum(k: int) -> int = k == 0 ? 0 : k + sum(k - 1); sum(n) + sum(n)";
  EXPECT_EQ(interpretText(sum, {19'999}), "399980000");
  EXPECT_EQ(interpretText(sum, {20'000}),
            "1:53: recursion is too deep: the call depth limit is 20000, or less on a small stack");
}

TEST(Interpreter, CountsIterationsAndCalls) {
  const char *text = "fn f(x) = x; for i in 0..3 { f(i); } 1";
  EXPECT_EQ(interpretText(text, {}, {.limits = {.steps = 6}}), "1");
  EXPECT_EQ(interpretText(text, {}, {.limits = {.steps = 5}}),
            "1:14: the program exceeded the limit of 5 steps");
}

TEST(Interpreter, TakesDeepNestingWithoutRecursion) {
  const std::size_t depth = 100'000;
  EXPECT_EQ(interpretText(std::string(depth, '(') + "x" + std::string(depth, ')'), {2}), "2");
  EXPECT_EQ(interpretText(std::string(depth, '-') + "x", {2}), "2");
  EXPECT_EQ(interpretText(std::string(depth, '{') + "print(1)" + std::string(depth, '}')), "1");
}

} // namespace
} // namespace rpn
