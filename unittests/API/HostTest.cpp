#include "Helpers.h"

#include <malloc.h>

namespace rpn {
namespace {

using HostTest = test::OnEachEngine;
RPN_ON_EACH_ENGINE(HostTest);

TEST_P(HostTest, CallsCapturingLambdas) {
  const std::vector<double> table{1.5, 2.5};
  auto lookup = [&](std::int64_t i, double scale) { return table.at(i) * scale; };
  EXPECT_EQ(
      build("extern fn lookup(i: int, s); lookup(1, 2)", {.functions = {{"lookup", lookup}}})(), 5);
}

TEST_P(HostTest, SharesOnlyPureFunctions) {
  for (const auto &[purity, expected] : {std::pair(Purity::Impure, 3), {Purity::Pure, 1}}) {
    int calls = 0;
    auto f = [&](double x) { return ++calls, x; };
    EXPECT_EQ(build("extern fn f(x); f(9); f(x) + f(x)", {.functions = {{"f", f, purity}}})(2), 4);
    EXPECT_EQ(calls, expected);
  }
}

TEST_P(HostTest, ReachesOnlyWhatIsRegistered) {
  EXPECT_MESSAGE(build("extern fn exit(x: int); exit(3)"),
                 "no host function is registered for 'exit'");
  EXPECT_MESSAGE(
      build("extern fn f(x: int); f(1)", {.functions = {{"f", [](double x) { return x; }}}}),
      "'f' is declared as (int) -> float, but the host registered (float) -> float");
}

TEST_P(HostTest, AsksForWhatIsReachedAndNotRegistered) {
  std::vector<std::string> asked;
  Options options{.functions = {{"known", [](double x) { return x + 1; }}}};
  options.findFunction = [&](const std::string &name, std::vector<ValueType> params,
                             ValueType result) -> std::optional<HostFunction> {
    asked.push_back(name);
    if (name != "count")
      return std::nullopt;
    return HostFunction(name, std::move(params), result,
                        [](std::span<const Value> arguments) { return arguments.size(); });
  };
  const std::string declared =
      "extern fn known(x); extern fn count(a, b: int) -> int; extern fn other(x);";
  EXPECT_EQ(build(declared + "known(count(1, 2))", options)(), 3);
  EXPECT_EQ(asked, std::vector<std::string>{"count"});
  EXPECT_MESSAGE(build(declared + "other(1)", options),
                 "no host function is registered for 'other'");
}

TEST_P(HostTest, PassesExceptionsOnAndLeaksNothing) {
  auto fail = [](double) -> double { throw std::out_of_range("mine"); };
  const Program f = build(
      "extern fn fail(x); fn g(n) { let a = array(1000); return n ? g(n - 1) + a[0] : fail(0); }"
      "g(5)",
      {.functions = {{"fail", fail}}});
  EXPECT_THROW(f(), std::out_of_range);
  const std::size_t before = mallinfo2().uordblks;
  for (int round = 0; round < 1000; ++round)
    EXPECT_THROW(f(), std::out_of_range);
  EXPECT_LT(mallinfo2().uordblks, before + 8000);
}

TEST_P(HostTest, MayCallProgramsFromACallback) {
  const Program inner = build("in n: int; idiv(6, n)");
  auto call = [&](std::int64_t n) { return inner(n); };
  const Program outer =
      build("in n: int; extern fn call(n: int); call(n) + 1", {.functions = {{"call", call}}});
  EXPECT_EQ(outer(2), 4);
  EXPECT_MESSAGE(outer(0), "integer division by zero");
}

/// The inner loop counts its steps all at once. Over rows it runs in lanes.
TEST_P(HostTest, IsPolledAsOftenByALoopWithoutChecks) {
  const std::vector<double> ones(20'000, 1.0);
  const std::string loops = "for i in 0..100 { for j in 0..len(a) { s += a[j]; } } s";
  int polls = 0;
  const Options options{.poll = [&] { ++polls; }};
  const Program f = build("in a: float[], x; var s = x;" + loops, options);
  EXPECT_EQ(f.run({Value::array(ones), 1.0})[0].asFloat(), 2'000'001);
  EXPECT_GE(std::exchange(polls, 0), 20);
  const std::vector<double> x{1, 2};
  EXPECT_EQ(f.reduce(Reduction::Max, {ones, x})[0].asFloat(), 2'000'002);
  EXPECT_GE(polls, 20);
}

TEST_P(HostTest, RedirectsPrint) {
  std::vector<std::string> lines;
  auto keep = [&](std::string_view line) { lines.emplace_back(line); };
  EXPECT_TRUE(build(R"(print("a", 1, 0.5); print();)", {.print = keep}).run().empty());
  EXPECT_EQ(lines, (std::vector<std::string>{"a 1 0.5\n", "\n"}));
  auto refuse = [](std::string_view) { throw std::length_error("full"); };
  EXPECT_THROW((void)build("while 1 { print(1); }", {.print = refuse}).run(), std::length_error);
}

} // namespace
} // namespace rpn
