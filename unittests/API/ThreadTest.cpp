// Calls from many threads. ./dev test-threads runs these under ThreadSanitizer.
#include "Helpers.h"

#include <thread>

namespace rpn {
namespace {

template <class Action>
void onFourThreads(Action action) {
  std::vector<std::jthread> threads;
  threads.reserve(4);
  for (int id = 0; id < 4; ++id)
    threads.emplace_back(action, id);
}

/// Makes calls on four threads until all have seen LLVM's code arrive.
template <class Call>
void climbTheTiers(const char *text, Call isRight) {
  test::TierWatch watch;
  const Program program = compile(text, watch.options());
  onFourThreads([&](int id) {
    EXPECT_TRUE(test::eventually([&] { return !isRight(program, id) || watch.isLinked; }));
    EXPECT_TRUE(isRight(program, id));
  });
  EXPECT_TRUE(watch.isQuick && watch.isLinked);
}

TEST(Threads, CallAcrossTheSwitches) {
  climbTheTiers("x * y + 1", [](const Program &f, int id) { return f(id, 3) == id * 3 + 1; });
  climbTheTiers("in n: int; sqrt(n * n)", [](const Program &f, int id) { return f(id) == id; });
}

TEST(Threads, MapAcrossTheSwitch) {
  const std::vector<double> zeros(50'000);
  climbTheTiers("cos(x) + x", [&](const Program &f, int) {
    return f.reduce(Reduction::Sum, {zeros}, {.threads = 2})[0].asFloat() == 50'000;
  });
}

TEST(Threads, DestroyProgramsThatTheBackgroundIsCompiling) {
  const std::vector<double> zeros(300'000);
  onFourThreads([&](int id) {
    for (int round = 0; round < 10; ++round) {
      const Program program = compile("exp(x) * " + std::to_string(id + round));
      ASSERT_EQ(program.reduce(Reduction::Max, {zeros})[0].asFloat(), id + round);
      for (int call = 0; call < 100; ++call)
        ASSERT_EQ(program(0.0), id + round);
    }
  });
}

TEST(Threads, MapAtOnce) {
  const Program program = compile("sin(x) + x");
  const std::vector<double> zeros(200'000);
  onFourThreads([&](int) {
    EXPECT_EQ(program.reduce(Reduction::Max, {zeros}, {.threads = 3})[0].asFloat(), 0);
  });
}

using ThreadTest = test::OnEachEngine;
RPN_ON_EACH_ENGINE(ThreadTest);

TEST_P(ThreadTest, KeepErrorsArraysAndCallbacksApart) {
  std::atomic<int> lines = 0;
  const Program program = build("in n: int; let a = array(2, n); print(n); a[n]",
                                {.print = [&](std::string_view) { ++lines; }});
  onFourThreads([&](int id) {
    for (int call = 0; call < 200; ++call) {
      EXPECT_EQ(program.pointer<std::int64_t(std::int64_t)>()(id), id < 2 ? id : 0);
      EXPECT_EQ(takePointerError() != nullptr, id >= 2);
      EXPECT_MESSAGE(program(id + 2), "index " + std::to_string(id + 2) +
                                          " is out of bounds for an array of length 2");
    }
  });
  EXPECT_EQ(lines, 4 * 200 * 2);
}

} // namespace
} // namespace rpn
