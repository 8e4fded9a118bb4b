#include "Helpers.h"

#include <cmath>
#include <thread>

namespace rpn {
namespace {

using ProgramTest = test::OnEachEngine;
RPN_ON_EACH_ENGINE(ProgramTest);

TEST_P(ProgramTest, CallsByPositionAndFromASpan) {
  const Program f = build("z 1 x / sin y * ^", {.params = {"x", "y", "z"}});
  const double expected = std::pow(0.9, std::sin(1 / 0.3) * 0.6);
  EXPECT_EQ(f(0.3, 0.6, 0.9), expected);
  EXPECT_EQ(f(std::vector{0.3, 0.6, 0.9}), expected);
  EXPECT_EQ(f(1, 0, 5), 1);
  EXPECT_EQ(build("2 2 +")(), 4);
}

TEST_P(ProgramTest, TakesManyParameters) {
  std::string sum = "0";
  std::vector<double> arguments;
  for (int i = 300; i > 0; --i) {
    sum += " + x" + std::to_string(i) + " * " + std::to_string(i);
    arguments.push_back(1.0 / (301 - i));
  }
  EXPECT_NEAR(build(sum)(arguments), 300, 1e-9) << "x2 comes before x10";
}

TEST_P(ProgramTest, KeepsIntsExact) {
  const Program f = build("in n: int, x; out next = n + 1; out half = x / 2;");
  const std::vector<Value> results = f.run({9007199254740992, 3});
  EXPECT_EQ(results.at(0).asInt(), 9007199254740993);
  EXPECT_EQ(results.at(1).asFloat(), 1.5);
  EXPECT_MESSAGE(results[1].asInt(), "1.5 is a float, where an int is needed");
}

TEST_P(ProgramTest, RefusesWrongCalls) {
  EXPECT_MESSAGE(build("x + y")(1.0), "the program takes two arguments, but the call has 1");
  EXPECT_MESSAGE(build("out a = 1; out b = 2;")(),
                 "the program gives two results, but the call expects 1");
  EXPECT_MESSAGE(build("in n: int; n")(1.0), "parameter 'n' is an int, but the call gives a float");
}

TEST_P(ProgramTest, ListsAndCallsFunctions) {
  const Program f = build("fn twice(k: int) -> int = 2 * k; fn first(a: float[]) = a[0];");
  const std::vector<FunctionInfo> functions = f.functions();
  ASSERT_EQ(functions.size(), 2U);
  EXPECT_EQ(functions[0].name, "twice");
  EXPECT_EQ(functions[0].results.at(0).type, ValueType::Int);
  EXPECT_EQ(functions[1].params.at(0).type, ValueType::FloatArray);
  EXPECT_EQ(f.function("twice")(21), 42);
  EXPECT_MESSAGE(f.function("thrice"), "unknown function 'thrice'");
  EXPECT_EQ(f.function("first")(Value::array(std::array{7.0})), 7);
}

TEST_P(ProgramTest, GivesCheckedPointers) {
  RPN_NEEDS_LLVM();
  const Program f = build("x * y");
  EXPECT_EQ(f.pointer<double(double, double)>()(3, 4), 12);
  EXPECT_MESSAGE(
      f.pointer<double(double, std::int64_t)>(),
      "the program has the signature (float, float) -> float, not (float, int) -> float");
  const Program pair = build("out a = x; out b = x > 1;");
  double a = 0;
  std::int64_t b = 0;
  pair.pointer<void(double, double *, std::int64_t *)>()(2.5, &a, &b);
  EXPECT_EQ(a, 2.5);
  EXPECT_EQ(b, 1);
}

TEST_P(ProgramTest, ReportsErrorsThroughPointersWithoutThrowing) {
  RPN_NEEDS_LLVM();
  const Program f = build("in n: int; 1.5 * idiv(6, n)");
  auto *code = f.pointer<double(std::int64_t)>();
  EXPECT_EQ(code(3), 3);
  EXPECT_EQ(takePointerError(), nullptr);
  EXPECT_TRUE(std::isnan(code(0)));
  EXPECT_MESSAGE(std::rethrow_exception(takePointerError()), "integer division by zero");
  EXPECT_EQ(takePointerError(), nullptr);
}

TEST_P(ProgramTest, GivesDiagnosticsAsData) {
  try {
    build("in n: int;\n1 + (1 << n)", {.fileName = "f"})(64);
    FAIL();
  } catch (const Error &error) {
    const Diagnostic &first = error.diagnostics().front();
    EXPECT_EQ(first.name, "ShiftCount");
    EXPECT_EQ(std::pair(first.begin, first.end), std::pair(18UL, 20UL));
    EXPECT_STREQ(error.what(), "f:2:8: error: shift count 64 is outside 0..63\n"
                               "1 + (1 << n)\n       ^~");
  }
}

TEST_P(ProgramTest, KeepsToLoweredLimits) {
  EXPECT_MESSAGE(build("1 + 2", {.limits = {.sourceBytes = 4}}),
                 "the source is larger than the limit of 4 bytes");
  EXPECT_MESSAGE(build("while 1 { } 1", {.limits = {.steps = 9}})(),
                 "the program exceeded the limit of 9 steps");
  EXPECT_MESSAGE(build("1", {.optLevel = 4}),
                 "invalid option: the optimisation level must be 0 to 3");
}

TEST_P(ProgramTest, CompilesAndCallsOnManyThreads) {
  const Program shared = build("in n: int; var s = 0; for i in 0..n { s += i; } s");
  std::vector<std::jthread> threads;
  threads.reserve(6);
  for (int id = 0; id < 6; ++id)
    threads.emplace_back([&, id] {
      for (int round = 0; round < 10; ++round) {
        EXPECT_EQ(build("x + " + std::to_string(id))(round), id + round);
        EXPECT_EQ(shared(round), round * (round - 1) / 2);
      }
    });
}

TEST(Emit, WritesAProgramAgain) {
  RPN_NEEDS_LLVM();
  EXPECT_EQ(compile("(3 + 4) * x").emit({.output = Output::Postfix}), "3 4 + x *\n");
  EXPECT_TRUE(emit("extern fn g(x); g(1)", {}).starts_with("\177ELF"));
}

} // namespace
} // namespace rpn
