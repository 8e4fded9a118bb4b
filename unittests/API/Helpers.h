#pragma once

#include "rpn/RPN.h"

#include <algorithm>
#include <chrono>
#include <fstream>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <thread>

namespace rpn::test {

/// The message of the Error that `action` throws.
template <class Action>
std::string messageOf(Action action) {
  try {
    action();
  } catch (const Error &error) {
    return error.diagnostics().front().message;
  }
  return "no error";
}

/// Of this process, whose lines in /proc/self/maps have this text.
inline std::ptrdiff_t countMappings(std::string_view text = "") {
  std::ifstream maps("/proc/self/maps");
  std::ptrdiff_t count = 0;
  for (std::string line; std::getline(maps, line);)
    count += line.find(text) != std::string::npos ? 1 : 0;
  return count;
}

/// Tells whether `holds` came true within a minute of asking again and again.
template <class Predicate>
bool eventually(Predicate holds) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!holds())
    if (std::chrono::steady_clock::now() > end)
      return false;
  return true;
}

/// Follows a program through the tiers, by the phases that it reports.
struct TierWatch {
  [[nodiscard]] Options options() {
    return {.onPhase = [this](std::string_view phase, double) {
      isQuick = isQuick || phase.starts_with("quick");
      isLinked = isLinked || phase == "link";
      hasOtherThreads = hasOtherThreads || std::this_thread::get_id() != owner;
    }};
  }

  const std::thread::id owner = std::this_thread::get_id();
  std::atomic<bool> isQuick = false;
  std::atomic<bool> isLinked = false;
  std::atomic<bool> hasOtherThreads = false;
};

/// A program that LLVM has just begun on in the background, and will take long for. It is made hot
/// by a call of many rows, which its first poll ends. That poll holds on to `token`.
inline Program startLongCompile(const std::shared_ptr<int> &token = nullptr) {
  std::string text = "x";
  for (int i = 0; i < 20'000; ++i)
    text += " 0.5 + sqrt";
  Program program = compile(text, {.poll = [token] { throw std::range_error("enough"); }});
  const std::vector<double> rows(1'000'000, 1.0);
  EXPECT_THROW((void)program.reduce(Reduction::Max, {rows}, {.threads = 1}), std::range_error);
  return program;
}

/// A suite that runs once on each engine.
class OnEachEngine : public testing::TestWithParam<Engine> {
protected:
  static Program build(std::string_view text, Options options = {}) {
    options.engine = GetParam();
    return compile(text, std::move(options));
  }
};

} // namespace rpn::test

#ifdef RPN_WITHOUT_LLVM
#define RPN_ENGINES Engine::Auto, Engine::Interpreter, Engine::Quick
#define RPN_NEEDS_LLVM() GTEST_SKIP() << "this build has no LLVM"
#else
#define RPN_ENGINES Engine::Auto, Engine::Interpreter, Engine::Quick, Engine::JIT
#define RPN_NEEDS_LLVM() (void)0
#endif
#define RPN_ON_EACH_ENGINE(Suite)                                                                  \
  INSTANTIATE_TEST_SUITE_P(Engines, Suite, testing::Values(RPN_ENGINES))
#define EXPECT_MESSAGE(Statement, Message)                                                         \
  EXPECT_EQ(rpn::test::messageOf([&] { (void)(Statement); }), Message)
