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

TEST(Simplify, KeepsDeadOperationsThatCanFail) {
  const char *text = "in n: int; let a = n * n; let b = sqrt(n); n";
  EXPECT_EQ(simplified(text), "Param Mul Return");
  EXPECT_EQ(simplified(text, {.overflow = Overflow::Wrap}), "Param Return");
  EXPECT_EQ(simplified("1 % 0; 1"), "Int Int Rem Return");
}

} // namespace
} // namespace rpn
