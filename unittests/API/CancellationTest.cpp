// A thread that is cancelled inside a callback unwinds through librpn to its own frames.
#include "Helpers.h"
#include "rpn-c/RPN.h"

#include <pthread.h>
#include <unistd.h>

namespace rpn {
namespace {

/// The thread is cancelled as soon as it waits.
double waitForEver(double) {
  while (true)
    pause();
}

void expectToUnwind(const std::function<void()> &action) {
  struct State {
    const std::function<void()> &action;
    bool isUnwound = false;
  } state{action};
  auto run = [](void *argument) -> void * {
    const std::shared_ptr<State> own(static_cast<State *>(argument),
                                     [](State *each) { each->isUnwound = true; });
    own->action();
    return nullptr;
  };
  pthread_t thread{};
  ASSERT_EQ(pthread_create(&thread, nullptr, run, &state), 0);
  pthread_cancel(thread);
  void *result = nullptr;
  pthread_join(thread, &result);
  EXPECT_EQ(result, PTHREAD_CANCELED);
  EXPECT_TRUE(state.isUnwound);
}

using CancellationTest = test::OnEachEngine;
RPN_ON_EACH_ENGINE(CancellationTest);

TEST_P(CancellationTest, InAHostFunction) {
  const Program program = build("extern fn wait(x); fn f(x) = array(9)[0] + wait(x); f(x)",
                                {.functions = {{"wait", waitForEver}}});
  std::vector<double> column(100);
  expectToUnwind([&] { program(1.0); });
  expectToUnwind([&] { program.pointer<double(double)>()(1); });
  expectToUnwind([&] { program.map({column}, column); });
}

TEST_P(CancellationTest, InPrintDuringRecursion) {
  const Program program = build("fn f(x) { print(x); return f(x) + 1; } f(1)",
                                {.print = [](std::string_view) { waitForEver(0); }});
  expectToUnwind([&] { program(); });
}

TEST_P(CancellationTest, InPollWhileOtherThreadsRun) {
  const Program program = build("while x { } x", {.poll = [] { waitForEver(0); }});
  std::vector<double> column(100'000, 1.0);
  expectToUnwind([&] { program.map({column}, column, {.threads = 3}); });
}

TEST(Cancellation, PassesThroughTheCApi) {
  rpn_options *options = rpn_options_create();
  rpn_options_set_poll(options, [](void *) { return static_cast<int>(waitForEver(0)); }, nullptr);
  rpn_program *program = nullptr;
  const std::string_view text = "while 1 { } 0.5";
  ASSERT_EQ(rpn_compile(text.data(), text.size(), options, &program, nullptr), RPN_OK);
  double result = 0;
  expectToUnwind([&] { rpn_program_call(program, nullptr, 0, &result, nullptr); });
  rpn_program_destroy(program);
  rpn_options_destroy(options);
}

} // namespace
} // namespace rpn
