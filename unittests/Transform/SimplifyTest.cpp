#include "IR/Printer.h"
#include "Support/Interpret.h"

#include <gtest/gtest.h>

namespace rpn {
namespace {

/// The opcodes that are left.
std::string simplified(std::string_view text, const Options &options = {}) {
  const Module module = test::prepare(Source("", text), options);
  std::string names;
  for (const Node &node : module.main().nodes)
    names += (names.empty() ? "" : " ") + std::string(node.info().name);
  return names;
}

TEST(Simplify, FoldsConstants) {
  EXPECT_EQ(simplified("let k = sin(2)^2 + 1; k * 3"), "Float Return");
}

TEST(Simplify, SharesEqualSubexpressions) {
  EXPECT_EQ(simplified("let a = sin(x); a * sin(x)"), "Param Sin Mul Return");
}

TEST(Simplify, SharesNothingWithAnArmThatHasEnded) {
  EXPECT_EQ(simplified("if x { print(sin(x)); } sin(x)"), "Param BrFalse Sin Print Sin Return");
}

TEST(Simplify, KeepsTheChecksOfDeadOperations) {
  const char *text = "in n: int; let a = n * n; let b = sqrt(n); n";
  EXPECT_EQ(simplified(text), "Param MulOverflows FailIf Return");
  EXPECT_EQ(simplified(text, {.overflow = Overflow::Wrap}), "Param Return");
  EXPECT_EQ(simplified("1 % 0; 1"), "Int FailIf Return");
}

TEST(Simplify, DropsChecksThatHavePassedOrCannotFail) {
  EXPECT_EQ(simplified("in n: int; (n << n) ^ (n >> n) > 0"),
            "Param ShiftsTooFar FailIf Shl Shr Cast Cast Pow Float Gt Return");
  EXPECT_EQ(simplified("2 + 3"), "Int Return");
}

} // namespace
} // namespace rpn
