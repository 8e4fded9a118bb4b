#pragma once

#include "rpn/RPN.h"

#include <gtest/gtest.h>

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

/// A suite that runs once on each engine.
class OnEachEngine : public testing::TestWithParam<Engine> {
protected:
  static Program build(std::string_view text, Options options = {}) {
    options.engine = GetParam();
    return compile(text, std::move(options));
  }
};

} // namespace rpn::test

#define RPN_ON_EACH_ENGINE(Suite)                                                                  \
  INSTANTIATE_TEST_SUITE_P(                                                                        \
      Engines, Suite,                                                                              \
      testing::Values(Engine::Auto, Engine::Interpreter, Engine::Quick, Engine::JIT))
#define EXPECT_MESSAGE(Statement, Message)                                                         \
  EXPECT_EQ(rpn::test::messageOf([&] { (void)(Statement); }), Message)
