// Programs with loops or recursion start in quick code, and LLVM's takes over in mid-call.
#include "Helpers.h"

#include <cfenv>
#include <numeric>

namespace rpn {
namespace {

using test::eventually;
using test::TierWatch;

/// Enough rounds to outlast LLVM on a busy machine, if the quick code had to run them all.
constexpr std::int64_t manyRounds = 400'000'000;

bool waitsForLLVM(const std::string &text, Options options = {}) {
  TierWatch watch;
  options.onPhase = watch.options().onPhase;
  compile(text, options);
  return watch.isLinked;
}

TEST(Takeover, LoopsAndRecursionStartInQuickCode) {
  const HostFunction same("same", [](double x) { return x; });
  EXPECT_FALSE(waitsForLLVM("while x { }"));
  EXPECT_FALSE(waitsForLLVM("fn f(n) = n > 0 ? f(n - 1) : 0; f(x)"));
  EXPECT_FALSE(waitsForLLVM("in a: float[]; for i in 0..len(a) { print(a[i]); }"));
  EXPECT_FALSE(waitsForLLVM("extern fn same(x); while same(x) { }", {.functions = {same}}));
  EXPECT_FALSE(waitsForLLVM("fn unused(n) = unused(n); x"));
  std::string chain = "fn f0(a) = a + 1;";
  for (int i = 1; i <= 30; ++i)
    chain += "fn f" + std::to_string(i) + "(a) = f" + std::to_string(i - 1) + "(a);";
  EXPECT_FALSE(waitsForLLVM(chain + "f30(x)"));
  EXPECT_TRUE(waitsForLLVM("x * y + z", {.math = Math::Fast}));
}

TEST(Takeover, IsNotReliedOnWhereAnExternMayChangeAnArray) {
  const std::string text = "in a: float[]; extern fn same(x); while same(a[0]) { }";
  auto same = [](double x) { return x; };
  EXPECT_TRUE(waitsForLLVM(text, {.functions = {{"same", same}}}));
  EXPECT_FALSE(waitsForLLVM(text, {.functions = {{"same", same, Purity::Pure}}}));
}

/// Each gives x, after x rounds. The first three need no context, and so are direct functions.
class EachPath : public testing::TestWithParam<const char *> {};
INSTANTIATE_TEST_SUITE_P(
    Takeover, EachPath,
    testing::Values("var y = 0.0; while y < x { y += 1; } y",
                    "fn up(to) { var y = 0.0; while y < to { y += 1; } return y; }"
                    "fn twice(to) = up(to / 2) + up(to / 2); twice(x)",
                    "let to = 2 * x; var y = 0.0; while y < to { y += 2; } y / 2",
                    "var n = 0; for i in 0..int(x) { n += 1; } n",
                    "let a = array(2); for i in 0..int(x) { a[i & 1] += 1; } a[0] + a[1]",
                    "fn count(n: int) -> int = n < 2 ? n : count(n >> 1) + count(n - (n >> 1));"
                    "count(int(x))"));

TEST_P(EachPath, OneLongCallReachesLLVM) {
  TierWatch watch;
  const Program f = compile(GetParam(), watch.options());
  EXPECT_EQ(f(10), 10);
  EXPECT_TRUE(watch.isQuick && !watch.isLinked);
  EXPECT_EQ(f(manyRounds), manyRounds);
  EXPECT_TRUE(watch.isLinked && !watch.hasOtherThreads);
}

TEST_P(EachPath, ManyShortCallsReachLLVM) {
  TierWatch watch;
  const Program f = compile(GetParam(), watch.options());
  EXPECT_TRUE(eventually([&] { return f(6) != 6 || watch.isLinked; }));
  EXPECT_TRUE(watch.isLinked);
  EXPECT_EQ(f(8), 8);
}

TEST(Takeover, AnAbandonedDirectCallKeepsItsArguments) {
  TierWatch watch;
  const Program f = compile("in a, b, c, d, f, g, h, i, j, k; var y = 0.0; while y < a { y += 1; }"
                            "y + b - c + d - f + g - h + i + 100 * j + 1000 * k",
                            watch.options());
  EXPECT_EQ(f(manyRounds, 2, 3, 4, 5, 6, 7, 8, 9, 10), manyRounds + 10'905);
  EXPECT_TRUE(watch.isLinked);
}

TEST(Takeover, NoLineAndNoCallOfAnExternHappensTwice) {
  TierWatch watch;
  Options options = watch.options();
  std::vector<std::string> events;
  options.print = [&](std::string_view line) { events.emplace_back(line); };
  options.functions = {{"ticket", [&] {
                          events.emplace_back("ticket");
                          return std::complex<double>(std::ssize(events), watch.isLinked ? 1 : 0);
                        }}};
  // The host's answers end the loop only once LLVM's code is running.
  const Program f = compile("extern fn ticket() -> complex; var total = 0.0;"
                            "while true { let z = ticket(); total += real(z); print(real(z));"
                            "  if imag(z) { break; } for i in 0..10000 { } }"
                            "total",
                            options);
  const double total = f();
  const std::size_t rounds = events.size() / 2;
  EXPECT_GT(rounds, 1);
  EXPECT_EQ(total, rounds * rounds);
  for (std::size_t i = 0; i < events.size(); ++i)
    ASSERT_EQ(events[i], i % 2 == 0 ? "ticket" : std::to_string(i) + '\n');
}

TEST(Takeover, TheSecondAttemptRoundsAsTheExternsOfTheFirstAsked) {
  auto round = [](std::int64_t up) {
    return std::int64_t{std::fesetround(up != 0 ? FE_UPWARD : FE_TONEAREST)};
  };
  TierWatch watch;
  Options options = watch.options();
  options.optLevel = 0;
  options.functions = {{"round_up", round}};
  const Program f = compile("extern fn round_up(up: int) -> int; let near = 1 / x; round_up(1);"
                            "let up = 2 / x; round_up(0); let again = 4 / x; round_up(1);"
                            "var y = 0.0; while y < 1e8 { y += 1; }"
                            "float(up > 2 * near and again == 4 * near and 8 / x == 4 * up)",
                            options);
  const double result = f(3.0);
  const int mode = std::fegetround();
  (void)std::fesetround(FE_TONEAREST);
  EXPECT_EQ(result, 1);
  EXPECT_EQ(mode, FE_UPWARD);
  EXPECT_TRUE(watch.isLinked);
}

TEST(Takeover, TheLimitOnStepsCountsOneAttempt) {
  const std::string text = "var n = 0; for i in 0..int(x) { n += 1; } n";
  const Options options{.limits = {.steps = manyRounds}};
  EXPECT_EQ(compile(text, options)(manyRounds), manyRounds);
  EXPECT_THROW(compile(text, options)(manyRounds + 1), Error);
}

TEST(Takeover, WithoutTheBackgroundThreadTheCallerCompiles) {
  allowBackgroundThread(false);
  TierWatch watch;
  const Program f = compile("var y = 0.0; while y < x { y += 1; } y", watch.options());
  EXPECT_EQ(f(10), 10);
  EXPECT_FALSE(watch.isLinked);
  EXPECT_EQ(f(10'000'000), 10'000'000);
  EXPECT_TRUE(watch.isLinked);
  allowBackgroundThread(true);
}

/// The first runs in lanes, and the second row by row.
class EachKernel : public testing::TestWithParam<const char *> {};
INSTANTIATE_TEST_SUITE_P(
    Takeover, EachKernel,
    testing::Values("var y = 0.0; while y < x { y += 1; } y + 1",
                    "let y = array(1); while y[0] < x { y[0] += 1; } y[0] + 1"));

TEST_P(EachKernel, AFewLongRowsReachLLVM) {
  const std::vector<double> x{3, 5, 100'000'000, 7};
  std::vector<double> y(x.size());
  TierWatch watch;
  const Program f = compile(GetParam(), watch.options());
  f.map({x}, y);
  EXPECT_EQ(y, (std::vector<double>{4, 6, 100'000'001, 8}));
  // The next call is told of the work in the background.
  f.map({std::span(x).first(2)}, std::span(y).first(2));
  EXPECT_TRUE(watch.isQuick && watch.isLinked);
  EXPECT_EQ(compile(GetParam()).reduce(Reduction::Sum, {x})[0].asFloat(), 100'000'019);
}

TEST_P(EachKernel, NoRowIsComputedTwiceInPlace) {
  std::vector<double> x(2000, 5);
  x[200] = 100'000'000;
  compile(GetParam()).map({x}, x);
  EXPECT_EQ(std::accumulate(x.begin(), x.end(), 0.0), 1999 * 6 + 100'000'001);
}

TEST(Takeover, RowsPrintEachLineOnce) {
  std::string printed;
  const Program f = compile("print(x); var y = 0.0; while y < x { y += 1; } y",
                            {.print = [&](std::string_view line) { printed += line; }});
  const std::vector<double> x{1, 2, 100'000'000, 3};
  EXPECT_EQ(f.reduce(Reduction::Max, {x})[0].asFloat(), 100'000'000);
  EXPECT_EQ(printed, "1\n2\n100000000\n3\n");
}

} // namespace
} // namespace rpn
