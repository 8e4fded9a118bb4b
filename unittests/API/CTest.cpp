#include "rpn-c/RPN.h"

#include <array>
#include <cmath>
#include <gtest/gtest.h>

namespace {

class CTest : public testing::Test {
protected:
  ~CTest() override {
    rpn_error_destroy(error);
    rpn_program_destroy(program);
    rpn_options_destroy(options);
  }
  rpn_status compile(std::string_view text) {
    return rpn_compile(text.data(), text.size(), options, &program, &error);
  }

  rpn_options *options = rpn_options_create();
  rpn_program *program = nullptr;
  rpn_error *error = nullptr;
};

TEST_F(CTest, DescribesAndCallsAProgram) {
  rpn_options_add_param(options, "y");
  rpn_options_add_param(options, "x");
  ASSERT_EQ(compile("fn f(k: int) = k; x - y"), RPN_OK);
  std::size_t count = 0;
  EXPECT_STREQ(rpn_program_params(program, &count)[1].name, "x");
  EXPECT_EQ(count, 2U);
  EXPECT_EQ(rpn_program_results(program, nullptr)->type, RPN_FLOAT);
  EXPECT_EQ(rpn_program_functions(program, nullptr)->params->type, RPN_INT);
  double result = 0;
  EXPECT_EQ(rpn_program_call(program, std::array{1.0, 5.0}.data(), 2, &result, nullptr), RPN_OK);
  EXPECT_EQ(result, 4);
}

TEST_F(CTest, GivesDiagnosticsAsData) {
  ASSERT_EQ(compile("1 + sine(1)"), RPN_ERROR);
  EXPECT_EQ(program, nullptr);
  std::size_t count = 0;
  const rpn_diagnostic *list = rpn_error_diagnostics(error, &count);
  ASSERT_EQ(count, 2U);
  EXPECT_STREQ(list[0].name, "UnknownFunction");
  EXPECT_EQ(list[0].end - list[0].begin, 4U);
  EXPECT_TRUE(list[1].is_note);
}

TEST_F(CTest, CallsTheHostAndReportsItsFailure) {
  const rpn_type type = RPN_FLOAT;
  auto root = [](void *, const rpn_value *arguments, rpn_value *result) {
    result->as.f = std::sqrt(arguments->as.f);
    return arguments->as.f < 0 ? 1 : 0;
  };
  rpn_options_add_function(options, "root", &type, 1, type, 0, root, nullptr);
  ASSERT_EQ(compile("extern fn root(x); root(x)"), RPN_OK);
  rpn_code code = nullptr;
  EXPECT_EQ(rpn_program_pointer(program, "i:f", &code, nullptr), RPN_ERROR);
  EXPECT_EQ(rpn_program_pointer(program, "f", &code, nullptr), RPN_INVALID_ARGUMENT);
  ASSERT_EQ(rpn_program_pointer(program, "f:f", &code, nullptr), RPN_OK);
  auto *function = reinterpret_cast<double (*)(double)>(code);
  EXPECT_EQ(function(9), 3);
  EXPECT_TRUE(std::isnan(function(-1)));
  EXPECT_EQ(rpn_take_pointer_error(&error), RPN_HOST_ERROR);
  EXPECT_STREQ(rpn_error_text(error), "error: the host function 'root' failed");
}

TEST_F(CTest, RefusesBadArguments) {
  EXPECT_EQ(rpn_options_set(options, RPN_OPTION_MATH, 7), RPN_INVALID_ARGUMENT);
  EXPECT_EQ(rpn_options_set(nullptr, RPN_OPTION_MATH, 0), RPN_INVALID_ARGUMENT);
  EXPECT_EQ(rpn_compile(nullptr, 3, nullptr, &program, nullptr), RPN_INVALID_ARGUMENT);
  EXPECT_EQ(rpn_program_call(nullptr, nullptr, 0, nullptr, &error), RPN_INVALID_ARGUMENT);
}

} // namespace
