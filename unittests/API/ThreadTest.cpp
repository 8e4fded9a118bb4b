// Calls from many threads. ./dev sanitize runs these under ThreadSanitizer.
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

TEST(Threads, CallAcrossTheSwitchToMachineCode) {
  const Program plain = compile("x * y + 1");
  const Program checked = compile("in n: int; n * 2");
  onFourThreads([&](int id) {
    for (int call = 0; call < 200'000; ++call) {
      ASSERT_EQ(plain(id, call), id * call + 1);
      ASSERT_EQ(checked(call), 2 * call);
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
