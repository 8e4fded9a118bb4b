#include "Helpers.h"

#include <cmath>
#include <filesystem>
#include <sys/prctl.h>
#include <unistd.h>

namespace rpn {
namespace {

using test::eventually;
using test::TierWatch;

bool hasBackgroundThread() {
  std::error_code ignored;
  for (const auto &task : std::filesystem::directory_iterator("/proc/self/task", ignored))
    if (std::string name; std::ifstream(task.path() / "comm") >> name && name == "rpn-llvm")
      return true;
  return false;
}

/// One for each way in which a scalar call reaches its code.
class ScalarTiers : public testing::TestWithParam<const char *> {};
INSTANTIATE_TEST_SUITE_P(Paths, ScalarTiers,
                         testing::Values("sin(x) * x", "sin(x) > 0", "float32(x) / 3",
                                         "in x: float32; x / 3", "int(x * 10) * 3",
                                         "fn f(a) = a > 0 ? log(a) : 0; f(x) + f(-x)"));

TEST_P(ScalarTiers, AreClimbedWithoutAChangeInTheResult) {
  TierWatch watch;
  const Program f = compile(GetParam(), watch.options());
  const double first = f(0.7);
  const std::string typed = f.run({0.7})[0].toString();
  EXPECT_FALSE(watch.isQuick);
  for (int call = 0; call < 1000; ++call)
    ASSERT_EQ(f(0.7), first);
  EXPECT_TRUE(watch.isQuick && !watch.isLinked);
  EXPECT_EQ(f.run({0.7})[0].toString(), typed);
  EXPECT_TRUE(eventually([&] { return f(0.7) != first || watch.isLinked; }));
  EXPECT_EQ(f(0.7), first);
  EXPECT_EQ(f.run({0.7})[0].toString(), typed);
  EXPECT_TRUE(watch.isLinked && !watch.hasOtherThreads);
}

TEST(Tiers, ArgumentsOnTheStackSurviveTheSwitch) {
  TierWatch watch;
  const Program f = compile("a - b + c - d + f - g + h - i + 100 * j + 1000 * k", watch.options());
  auto call = [&] { return f(1, 2, 3, 4, 5, 6, 7, 8, 9, 10); };
  EXPECT_TRUE(eventually([&] { return call() != 10'896 || watch.isLinked; }));
  EXPECT_TRUE(watch.isLinked);
  EXPECT_EQ(call(), 10'896);
}

TEST(Tiers, ALargeIntResultStaysExact) {
  const Program f = compile("x > 0 ? 9007199254740993 : 1", {.engine = Engine::Quick});
  EXPECT_EQ(f.run({1.0})[0].asInt(), 9007199254740993);
}

TEST(Tiers, RowsHaveTheSameBitsBeforeAndAfterLLVM) {
  TierWatch watch;
  const Program f = compile("in x, p; x > 3 ? exp(-x) * sin(x * p) : x ^ p", watch.options());
  std::vector<double> x(5000);
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] = static_cast<double>(i) / 777;
  auto mapped = [&] {
    std::vector<double> y(x.size());
    f.map({x, 2.5}, y);
    return y;
  };
  const std::vector<double> first = mapped();
  EXPECT_TRUE(watch.isQuick && !watch.isLinked);
  EXPECT_TRUE(eventually([&] { return mapped() != first || watch.isLinked; }));
  EXPECT_EQ(mapped(), first);
  EXPECT_TRUE(watch.isLinked && !watch.hasOtherThreads);
}

/// The host's poll holds the call up until LLVM is done.
TEST(Tiers, ALongCallChangesOverInItsMidst) {
  const std::vector<double> x(3'000'000, 0.3);
  auto sum = [&](const Options &options) {
    return compile("tanh(x) / 3", options).reduce(Reduction::Sum, {x}, {.threads = 1})[0].asFloat();
  };
  int polls = 0;
  auto wait = [&] {
    if (++polls == 10)
      EXPECT_TRUE(eventually([] { return !hasBackgroundThread(); }));
  };
  EXPECT_EQ(sum({.poll = wait}), sum({.engine = Engine::Quick}));
  EXPECT_GT(polls, 20);
}

TEST(Background, MayBeForbidden) {
  ASSERT_TRUE(eventually([] { return !hasBackgroundThread(); }));
  allowBackgroundThread(false);
  TierWatch watch;
  const Program f = compile("x * x", watch.options());
  std::vector<double> x(3'000'000, 1.0);
  for (int round = 0; round < 3; ++round) {
    f.map({x}, x, {.threads = 1});
    EXPECT_FALSE(hasBackgroundThread());
    for (const double each : x)
      ASSERT_EQ(f(each), 1);
  }
  allowBackgroundThread(true);
  EXPECT_TRUE(watch.isQuick && !watch.isLinked);
}

TEST(Background, LetsGoOfTheHostWithTheProgram) {
  auto token = std::make_shared<int>();
  {
    const Program program = test::startLongCompile(token);
    EXPECT_TRUE(eventually(hasBackgroundThread));
  }
  EXPECT_EQ(token.use_count(), 1);
  EXPECT_TRUE(eventually([] { return !hasBackgroundThread(); }));
}

TEST(Background, DoesNotHoldUpExit) {
  auto exitWhileCompiling = [] {
    static const Program program = test::startLongCompile();
    std::exit(eventually(hasBackgroundThread) ? 7 : 1); // NOLINT(concurrency-mt-unsafe)
  };
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(exitWhileCompiling(), testing::ExitedWithCode(7), "^$");
}

/// Linux's PR_SET_MDWE and PR_GET_MDWE, behind systemd's MemoryDenyWriteExecute.
constexpr int denyWriteExecute = 65;
constexpr int isWriteExecuteDenied = 66;

/// Ends the process, with 0 if all is well.
void runWithoutExecutableMemory(const Program &earlier) {
  prctl(denyWriteExecute, 1, 0, 0, 0);
  const Program formula = compile("exp(x) + 1");
  for (int call = 0; call < 300'000; ++call)
    EXPECT_EQ(formula(0.0), 2);
  std::vector<double> column(100'000);
  formula.map({column}, column);
  EXPECT_EQ(column.back(), 2);
  EXPECT_EQ(compile("var s = 0; for i in 0..5 { s += i; } s")(), 10);
  EXPECT_EQ(earlier(1.0), 3);
  const std::string refusal =
      "this process may not make memory executable; use the automatic engine or the interpreter";
  EXPECT_MESSAGE(compile("x", {.engine = Engine::JIT}), refusal);
  EXPECT_MESSAGE(compile("x", {.engine = Engine::Quick}), refusal);
  EXPECT_MESSAGE(formula.pointer<double(double)>(), refusal);
  _exit(testing::Test::HasFailure() ? 1 : 0);
}

TEST(Tiers, TheInterpreterQuietlyStandsInForForbiddenCode) {
  if (prctl(isWriteExecuteDenied, 0, 0, 0, 0) != 0)
    GTEST_SKIP() << "needs Linux 6.3";
  const Program earlier = compile("x * 3", {.engine = Engine::JIT});
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(runWithoutExecutableMemory(earlier), testing::ExitedWithCode(0), "^$");
}

} // namespace
} // namespace rpn
