#include "Helpers.h"
#include "rpn-c/RPN.h"

#include <array>
#include <cmath>
#include <gmock/gmock.h>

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
  RPN_NEEDS_LLVM();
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

TEST_F(CTest, HasTheVersionOfTheLibrary) { EXPECT_STREQ(rpn_version(), rpn::version()); }

TEST_F(CTest, NamesTheFileInDiagnostics) {
  ASSERT_EQ(rpn_options_set_file_name(options, "model.infix"), RPN_OK);
  ASSERT_EQ(compile("1 +"), RPN_ERROR);
  EXPECT_STREQ(rpn_error_diagnostics(error, nullptr)->file, "model.infix");
  EXPECT_EQ(rpn_error_row(error), SIZE_MAX);
}

TEST_F(CTest, ReducesColumns) {
  ASSERT_EQ(compile("in n: int; out twice = 2 * n; out half = n / 2;"), RPN_OK);
  const std::array<std::int16_t, 3> numbers{4, -1, 9};
  const rpn_array column{numbers.data(), sizeof numbers[0], RPN_INT16};
  std::array<rpn_value, 2> results{};
  auto reduce = [&](rpn_reduction reduction) {
    return rpn_program_reduce(program, reduction, 3, &column, 1, results.data(), 2, 0, nullptr);
  };
  for (const auto &[reduction, twice] : {std::pair(RPN_SUM, 24), {RPN_MIN, -2}, {RPN_MAX, 18}}) {
    ASSERT_EQ(reduce(reduction), RPN_OK);
    EXPECT_EQ(results[0].type, RPN_INT);
    EXPECT_EQ(results[0].as.i, twice);
    EXPECT_EQ(results[1].as.f, twice / 4.0);
  }
  ASSERT_EQ(reduce(RPN_MEAN), RPN_OK);
  EXPECT_EQ(results[0].type, RPN_FLOAT);
  EXPECT_EQ(results[0].as.f, 8);
  EXPECT_EQ(rpn_program_reduce(program, RPN_SUM, 3, &column, 1, results.data(), 1, 0, nullptr),
            RPN_ERROR);
}

TEST_F(CTest, NamesTheRowThatFailed) {
  ASSERT_EQ(compile("in n: int; 7 % n"), RPN_OK);
  std::array<std::int64_t, 3> numbers{4, 5, 0};
  const rpn_array column{numbers.data(), sizeof numbers[0], RPN_INT64};
  EXPECT_EQ(rpn_program_map(program, 3, &column, 1, &column, 1, 0, &error), RPN_ERROR);
  EXPECT_EQ(rpn_error_row(error), 2U);
  EXPECT_THAT(numbers, testing::ElementsAre(3, 2, 0));
}

TEST_F(CTest, SendsPrintedLinesToTheHost) {
  std::string printed;
  auto keepOneLine = [](void *user, const char *line, std::size_t size) {
    std::string &text = *static_cast<std::string *>(user);
    text.append(line, size);
    return text.size() > size ? 1 : 0;
  };
  ASSERT_EQ(rpn_options_set_print(options, keepOneLine, &printed), RPN_OK);
  ASSERT_EQ(compile("print(1); print(2); print(3);"), RPN_OK);
  EXPECT_EQ(rpn_program_run(program, nullptr, 0, nullptr, 0, &error), RPN_HOST_ERROR);
  EXPECT_EQ(printed, "1\n2\n");
}

TEST_F(CTest, PollingStopsAnEndlessLoop) {
  int polls = 0;
  auto stopAtThree = [](void *user) { return ++*static_cast<int *>(user) == 3 ? 1 : 0; };
  ASSERT_EQ(rpn_options_set_poll(options, stopAtThree, &polls), RPN_OK);
  ASSERT_EQ(compile("while 1 { }"), RPN_OK);
  EXPECT_EQ(rpn_program_run(program, nullptr, 0, nullptr, 0, &error), RPN_HOST_ERROR);
  EXPECT_EQ(polls, 3);
}

TEST_F(CTest, MakesAProgramOfAFunction) {
  ASSERT_EQ(compile("fn square(x) = x * x;"), RPN_OK);
  rpn_program *square = nullptr;
  EXPECT_EQ(rpn_program_function(program, "cube", &square, nullptr), RPN_ERROR);
  ASSERT_EQ(rpn_program_function(program, "square", &square, nullptr), RPN_OK);
  double number = 3;
  EXPECT_EQ(rpn_program_call(square, &number, 1, &number, nullptr), RPN_OK);
  EXPECT_EQ(number, 9);
  rpn_program_destroy(square);
}

TEST_F(CTest, RefusesBadArguments) {
  EXPECT_EQ(rpn_options_set(options, RPN_OPTION_MATH, 7), RPN_INVALID_ARGUMENT);
  EXPECT_EQ(rpn_options_set(options, RPN_OPTION_PRECISION, 16), RPN_INVALID_ARGUMENT);
  EXPECT_EQ(rpn_options_set(nullptr, RPN_OPTION_MATH, 0), RPN_INVALID_ARGUMENT);
  EXPECT_EQ(rpn_compile(nullptr, 3, nullptr, &program, nullptr), RPN_INVALID_ARGUMENT);
  EXPECT_EQ(rpn_program_call(nullptr, nullptr, 0, nullptr, &error), RPN_INVALID_ARGUMENT);
}

} // namespace
