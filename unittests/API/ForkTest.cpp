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

/// Has another thread make the first `use` of a program, and forks while that is compiling.
void expectAChildToCompileAgain(const std::function<bool(const Program &)> &use) {
  const pid_t parent = getpid();
  std::atomic<bool> isCompiling = false;
  std::atomic<bool> hasForked = false;
  bool isLinked = false;
  auto holdUp = [&](std::string_view phase, double) {
    isLinked |= phase == "link";
    if (phase != "optimise" || getpid() != parent)
      return;
    isCompiling = true;
    while (!hasForked)
      std::this_thread::yield();
  };
  const Program program = compile("exp(x) + 1", {.onPhase = holdUp});
  const std::jthread first([&] { EXPECT_TRUE(use(program)); });
  while (!isCompiling)
    std::this_thread::yield();
  EXPECT_TRUE(holdsInAChild([&] { return use(program) && isLinked; }));
  hasForked = true;
}

TEST(Fork, DuringTheFirstMap) {
  expectAChildToCompileAgain([](const Program &program) {
    std::vector<double> column(64);
    program.map({column}, column);
    return column.back() == 2;
  });
}

TEST(Fork, DuringTheFirstPointer) {
  expectAChildToCompileAgain(
      [](const Program &program) { return program.pointer<double(double)>()(0) == 2; });
}

TEST(Fork, DuringTheSwitchToMachineCode) {
  expectAChildToCompileAgain([](const Program &program) {
    double sum = 0;
    for (int call = 0; call < 200'000; ++call)
      sum += program(0.0);
    return sum == 400'000;
  });
}

} // namespace
} // namespace rpn
