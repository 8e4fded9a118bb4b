#include "Derive/Differentiate.h"
#include "IR/Printer.h"
#include "Support/Interpret.h"

#include <gtest/gtest.h>

namespace rpn {
namespace {

using test::interpretText;

/// Runs a program of a float x and one int result whose nodes are `lines`, numbered here.
std::string runNodes(std::initializer_list<const char *> lines, const std::string &rest = "") {
  std::string text = "irpn 1\nprogram(x: float) -> (int)\n";
  int index = 0;
  for (const char *line : lines)
    text += '%' + std::to_string(index++) + " = " + line + '\n';
  return interpretText(text + rest, {1.0});
}

TEST(IRText, PrintParsePrintIsTheIdentity) {
  const Source source("a.infix", R"(in `unit price`, `if`: int;
    extern fn g(x); fn `f g`(a: int[], k: int) { a[k] += -1; print("\"\t", -0.0, nan, -inf); }
    for i in 0..2 { let a = array(2, 0); if !`unit price` { `f g`(a, `if`); } }
    out `and` = `unit price`^-3 > 1e300 ? -9223372036854775807 : g(1);)");
  const std::string text = printModule(parse(source, {.overflow = Overflow::Wrap}));
  EXPECT_TRUE(text.starts_with("irpn 1\noption wrap\n"));
  EXPECT_EQ(printModule(parse(Source("a.irpn", text), {})), text);
}

TEST(IRText, TellsDerivativesFromFunctionsNamedLikeThem) {
  const Source source("a.infix", "fn `∂3 f`(v) = v; fn f(v) = v * v; f(x)");
  Module module = parse(source, {});
  differentiate(module, source, std::vector<std::string>{"x"}, 1000);
  const Module again = parse(Source("a.irpn", printModule(module)), {});
  ASSERT_EQ(again.functions.size(), 4U);
  for (const Function &function : again.functions)
    EXPECT_EQ(function.isGenerated, &function == &again.functions.back());
}

// clang-format off
TEST(IRText, RefusesBadText) {
  EXPECT_EQ(interpretText("irpn 99\nprogram() -> ()"), "1:6: this is format version 99, but this release reads up to version 2");
  EXPECT_EQ(runNodes({"Int 1 : int", "Retrun %0"}), "4:6: unknown opcode 'Retrun'\ndid you mean 'Return'?");
  EXPECT_EQ(runNodes({"Step"}), "3:6: unknown opcode 'Step'");
  EXPECT_EQ(runNodes({"Int 1 : int"}, "%5 = Return %0"), "4:1: nodes are numbered in order, so this one must be %1");
  EXPECT_EQ(runNodes({"Int 1 : int", "Add %0 : int"}), "4:1: this Add needs two operands, not 1");
  EXPECT_EQ(interpretText("irpn 1 program() -> ()", {}, {.params = {"x"}}), "invalid option: IR text declares its own parameters");
}

TEST(Verifier, RefusesBadOperands) {
  EXPECT_EQ(runNodes({"Int 1 : int", "Return %0"}), "1");
  EXPECT_EQ(runNodes({"Int 1 : int"}), "3:1: a function must end with Return or Jmp");
  EXPECT_EQ(runNodes({"Neg %1 : int", "Int 1 : int", "Return %0"}), "3:1: %0 uses %1, but an operand must be an earlier node");
  EXPECT_EQ(runNodes({"Param x : float", "BrFalse %0, %3", "Int 1 : int", "Return %2"}),
            "6:1: %2 does not dominate its use in %3: its arm, loop or block has ended\n5:1: %2 is declared here");
  EXPECT_EQ(runNodes({"Param x : float", "Int 1 : int", "Add %0, %1 : int", "Return %2"}), "5:1: wrong type: Add needs a float, but %1 is an int");
  EXPECT_EQ(runNodes({"Var : int", "Return %0"}), "4:1: wrong type: Return needs an int, but %0 is a variable");
  EXPECT_EQ(runNodes({"Param x : int", "Return %0"}), "3:1: wrong type: this Param gives a float, not an int");
  EXPECT_EQ(runNodes({"Param x : float", "Powi %0, 9 : float", "Jmp %2"}), "4:1: Powi takes an exponent from -8 to 8");
}

TEST(Verifier, RefusesBadControlFlow) {
  EXPECT_EQ(runNodes({"Jmp %1"}), "3:1: %1 is not a node at which a jump can land");
  EXPECT_EQ(runNodes({"Int 1 : int", "BrFalse %0, %0", "Return %0"}), "4:1: BrFalse must jump forward; only Jmp closes a loop");
  EXPECT_EQ(runNodes({"Jmp %2", "Int 1 : int", "Jmp %1"}), "3:1: the jump to %2 enters a loop past its first node");
  EXPECT_EQ(runNodes({"BlockStart", "BlockEnd", "Jmp %1"}), "4:1: loops and blocks must nest, each BlockStart with its BlockEnd");
}

TEST(Verifier, RefusesAnArrayAfterItsBlock) {
  EXPECT_EQ(runNodes({"Int 1 : int", "BlockStart", "NewArray %0, %0 : int[]", "BlockEnd", "Length %2 : int", "Return %4"}),
            "7:1: %2 does not dominate its use in %4: its arm, loop or block has ended\n5:1: %2 is declared here");
}

TEST(Verifier, ChecksSeveralResultsOfACall) {
  const std::string pair = "fn pair() -> (float, int)\n%0 = Float 1.5 : float\n%1 = Int 7 : int\n%2 = Return %0, %1\n";
  EXPECT_EQ(runNodes({"Call pair : float", "Result %0, 1 : int", "Return %1"}, pair), "7");
  EXPECT_EQ(runNodes({"Call pair : float", "Int 1 : int", "Return %1"}, pair), "3:1: each further result of a Call must follow it as a Result, in order");
}
// clang-format on

} // namespace
} // namespace rpn
