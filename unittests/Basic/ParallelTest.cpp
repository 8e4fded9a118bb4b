#include "Basic/Parallel.h"

#include <atomic>
#include <cfenv>
#include <gtest/gtest.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

namespace rpn {
namespace {

/// What `ask` gives on a thread of the pool.
template <class Ask>
int onHelper(Ask ask) {
  std::atomic<int> answer = -1;
  const pid_t caller = gettid();
  runInParallel(2, 2, [&](std::size_t) {
    if (gettid() != caller)
      answer = ask();
    while (answer == -1)
      std::this_thread::yield();
  });
  return answer;
}

TEST(Parallel, KeepsItsThreadsBetweenCalls) {
  const int first = onHelper(gettid);
  EXPECT_NE(first, gettid());
  EXPECT_EQ(onHelper(gettid), first);
}

TEST(Parallel, HandsOnTheRoundingMode) {
  EXPECT_EQ(onHelper(std::fegetround), FE_TONEAREST);
  std::fesetround(FE_UPWARD);
  const int mode = onHelper(std::fegetround);
  std::fesetround(FE_TONEAREST);
  EXPECT_EQ(mode, FE_UPWARD);
}

TEST(Parallel, HasThreadsInAChildOfFork) {
  const int inParent = onHelper(gettid);
  const pid_t child = fork();
  if (child == 0) {
    alarm(20);
    _exit(onHelper(gettid) == inParent ? 1 : 0);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

TEST(Parallel, RunsEveryTaskBeforeTheFirstThatThrows) {
  std::vector<std::atomic<int>> runs(1000);
  try {
    runInParallel(runs.size(), 4, [&](std::size_t index) {
      ++runs[index];
      if (index >= 400)
        throw std::runtime_error(std::to_string(index));
    });
    FAIL();
  } catch (const std::runtime_error &error) {
    EXPECT_STREQ(error.what(), "400");
  }
  EXPECT_EQ(std::count(runs.begin(), runs.begin() + 401, 1), 401);
}

} // namespace
} // namespace rpn
