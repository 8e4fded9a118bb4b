#include "Helpers.h"

#include <sys/wait.h>
#include <thread>
#include <unistd.h>

namespace rpn {
namespace {

/// Whether `check` holds in a child, which is given a minute.
bool holdsInAChild(const std::function<bool()> &check) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    _exit(check() ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  return status == 0;
}

/// The threads stop only after the forks, so a fork that they starved would never end.
TEST(Fork, AChildCompilesWhileThreadsOfItsParentDo) {
  const std::function<void()> jobs[] = {
      [] { compile("x + 1", {.engine = Engine::JIT}); },
      [] { compile("sin(x)", {.engine = Engine::JIT, .gradients = {{"x"}}}); },
      [] { emit("x + 1", {}); },
  };
  std::vector<std::jthread> threads;
  for (const auto &job : jobs)
    threads.emplace_back([&](const std::stop_token &stop) {
      while (!stop.stop_requested())
        job();
    });
  for (int round = 0; round < 10; ++round)
    ASSERT_TRUE(holdsInAChild([] {
      return compile("x * 2", {.engine = Engine::JIT})(4.0) == 8 && !emit("x", {}).empty();
    }));
}

TEST(Fork, InTheMidstOfACallOnThreadsFailsThatCallInTheChild) {
  pid_t child = -1;
  int polls = 0;
  auto poll = [&] {
    if (++polls == 3)
      child = fork();
    if (polls == 3 && child == 0)
      alarm(60);
  };
  const Program f = compile("gamma(x)", {.engine = Engine::Quick, .poll = poll});
  const std::vector x(4'000'000, 3.0);
  std::vector<double> y(x.size());
  const std::string message = test::messageOf([&] { f.map({x}, y, {.threads = 2}); });
  if (child == 0) {
    f.map({x}, y, {.threads = 2});
    _exit(message != "this process was forked in a callback of a call on several threads, and does "
                     "not have the others; make the call again" ||
          std::ranges::count(y, 0.0) != 0);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
  EXPECT_EQ(message, "no error");
}

/// Has another thread make the first `use` of a program, and forks while that is compiling.
void expectAChildToCompileAgain(const std::function<bool(const Program &)> &use, Engine engine) {
  const pid_t parent = getpid();
  std::atomic<bool> isCompiling = false;
  std::atomic<bool> hasForked = false;
  bool isArmed = false;
  bool isLinked = false;
  auto holdUp = [&](std::string_view phase, double) {
    isLinked |= phase == "link";
    if (!isArmed || phase != "optimise" || getpid() != parent)
      return;
    isCompiling = true;
    while (!hasForked)
      std::this_thread::yield();
  };
  const Program program = compile("exp(x) + 1", {.engine = engine, .onPhase = holdUp});
  isArmed = true;
  isLinked = false;
  const std::jthread first([&] { EXPECT_TRUE(use(program)); });
  while (!isCompiling)
    std::this_thread::yield();
  EXPECT_TRUE(holdsInAChild([&] { return use(program) && isLinked; }));
  hasForked = true;
}

TEST(Fork, DuringTheFirstMap) {
  expectAChildToCompileAgain(
      [](const Program &program) {
        std::vector<double> column(64);
        program.map({column}, column);
        return column.back() == 2;
      },
      Engine::JIT);
}

TEST(Fork, DuringTheFirstPointer) {
  expectAChildToCompileAgain(
      [](const Program &program) { return program.pointer<double(double)>()(0) == 2; },
      Engine::Auto);
}

/// The order waits behind a long one, so the child is left with neither.
TEST(Fork, AChildOrdersAgainWhatTheBackgroundHadNotDone) {
  const Program ahead = test::startLongCompile();
  test::TierWatch watch;
  const Program program = compile("x + 1", watch.options());
  for (int call = 0; call < 1'500'000; ++call)
    ASSERT_EQ(program(1.0), 2);
  EXPECT_TRUE(holdsInAChild([&] {
    return test::eventually([&] { return program(1.0) != 2 || watch.isLinked; }) &&
           program(1.0) == 2;
  }));
}

TEST(Fork, NeitherProcessCanWriteTheQuickCodeOfTheOther) {
  std::optional<Program> shared = compile("x + 1", {.engine = Engine::Quick});
  auto compileMany = [](double sign) {
    bool areRight = true;
    for (int i = 0; i < 3000; ++i)
      areRight &= compile(std::to_string(sign * i) + " x +", {.engine = Engine::Quick})(0.5) ==
                  sign * i + 0.5;
    return areRight;
  };
  EXPECT_GT(test::countMappings(" rw-s "), 0);
  const pid_t child = fork();
  const bool isSealed = test::countMappings(" rw-s ") == 0;
  if (child == 0)
    _exit(isSealed && compileMany(-1) && (*shared)(1.0) == 2 ? 0 : 1);
  shared.reset();
  EXPECT_TRUE(isSealed && compileMany(1));
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

} // namespace
} // namespace rpn
