// Calls and compilation on stacks that are small, or that the thread library does not know.
#include "Helpers.h"

#include <pthread.h>
#include <sys/mman.h>
#include <ucontext.h>

namespace rpn {
namespace {

using Action = std::function<void()>;
constexpr std::size_t stackBytes = std::size_t{32} << 10;

void onAThread(std::size_t bytes, Action action) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, bytes);
  auto run = [](void *argument) -> void * {
    (*static_cast<Action *>(argument))();
    return nullptr;
  };
  pthread_t thread{};
  ASSERT_EQ(pthread_create(&thread, &attributes, run, &action), 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
}

void onASmallThread(Action action) { onAThread(stackBytes, std::move(action)); }

/// Nothing is mapped for a long way below the fiber's stack, so that any overrun is a crash.
void onAFiber(Action action) {
  constexpr std::size_t fence = std::size_t{64} << 20;
  char *start = static_cast<char *>(
      mmap(nullptr, fence + stackBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  ASSERT_EQ(mprotect(start + fence, stackBytes, PROT_READ | PROT_WRITE), 0);
  static Action current;
  current = std::move(action);
  ucontext_t caller;
  ucontext_t fiber;
  getcontext(&fiber);
  fiber.uc_stack = {start + fence, 0, stackBytes};
  fiber.uc_link = &caller;
  makecontext(&fiber, [] { current(); }, 0);
  swapcontext(&caller, &fiber);
  munmap(start, fence + stackBytes);
}

/// `count` calls of a function of 200 parameters, each of which adds 199 to `s`.
std::string wideCalls(int count) {
  std::string params = "a0";
  std::string sum = "a0";
  std::string ones;
  for (int i = 1; i < 200; ++i) {
    params += ", a" + std::to_string(i);
    sum += " + a" + std::to_string(i);
    ones += ", one";
  }
  std::string calls;
  for (int i = 0; i < count; ++i)
    calls += "s = wide(s" + ones + ");";
  return "fn wide(" + params + ") = " + sum + "; fn calls(s, one) {" + calls + "return s; }";
}

class StackTest : public testing::TestWithParam<void (*)(Action)> {};
INSTANTIATE_TEST_SUITE_P(Stacks, StackTest, testing::Values(onASmallThread, onAFiber));

TEST_P(StackTest, ReducesAProgramThatSpansRows) {
  const std::vector<std::int64_t> n(5000);
  std::vector<double> sums(50);
  for (const Engine engine : {Engine::Auto, Engine::Interpreter, Engine::JIT}) {
    const Program f = compile("cos(x) - mean(x)", {.engine = engine});
    const Program failing = compile("in n: int; n + sum(idiv(1, n))", {.engine = engine});
    auto reduce = [&](const Program &program) {
      program.reduceViews(Reduction::Sum, {1}, {{n.data(), {50, 100}}}, {{sums.data(), {50}}});
    };
    GetParam()([&] {
      reduce(f);
      EXPECT_THROW(reduce(failing), Error);
    });
    EXPECT_EQ(sums.back(), 100);
  }
}

TEST_P(StackTest, RecursesToTheFullDepth) {
  const Program depth = compile("fn f(n: int) = n == 0 ? 0 : max(f(n - 1), n); in n: int; f(n)");
  GetParam()([&] {
    EXPECT_EQ(depth(19'000), 19'000);
    EXPECT_EQ(depth.pointer<double(std::int64_t)>()(19'000), 19'000);
    EXPECT_MESSAGE(
        depth(-1),
        "recursion is too deep: the call depth limit is 20000, or less on a small stack");
  });
}

/// The thread's own stack is large enough to be used, and too small for the quick tier's frames.
TEST(Stack, LLVMTakesOverWhereOnlyItsFramesFit) {
  const std::string text = "fn f(n: int) = n == 0 ? 0 : max(f(n - 1), n); in n: int; f(n)";
  onAThread(std::size_t{900} << 10, [&] {
    EXPECT_THROW(compile(text, {.engine = Engine::Quick})(19'000), Error);
    EXPECT_EQ(compile(text)(19'000), 19'000);
  });
}

TEST_P(StackTest, CompilesAndEmits) {
  GetParam()([] {
    const Program hot = compile("x > 0 ? sin(x) * x + 1 : x / 3");
    for (int call = 0; call < 200'000; ++call)
      ASSERT_EQ(hot(-3.0), -1);
    const std::vector<double> column(1000, -3.0);
    EXPECT_EQ(hot.reduce(Reduction::Sum, {column})[0].asFloat(), -1000);
    EXPECT_TRUE(emit("var s = 1.0; while s < x { s *= 2; } s", {}).starts_with("\177ELF"));
  });
}

TEST_P(StackTest, RunsLargeFrames) {
  const Program large =
      compile(wideCalls(40) + "calls(0, x)", {.engine = Engine::JIT, .optLevel = 0});
  GetParam()([&] {
    EXPECT_EQ(large(1.0), 40 * 199);
    EXPECT_EQ(large.pointer<double(double)>()(1), 40 * 199);
    std::vector<double> column(100, 1.0);
    large.map({column}, column);
    EXPECT_EQ(column, std::vector<double>(100, 40 * 199));
  });
}

} // namespace
} // namespace rpn
