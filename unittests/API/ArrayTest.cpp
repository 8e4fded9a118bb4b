// Array parameters and results, and programs that span rows.
#include "Helpers.h"
#include "rpn-c/RPN.h"

#include <cmath>
#include <gmock/gmock.h>

namespace rpn {
namespace {

using testing::ElementsAre;
using testing::IsNan;

class Arrays : public test::OnEachEngine {};
RPN_ON_EACH_ENGINE(Arrays);

TEST_P(Arrays, AreTakenAsTheyAreOrConverted) {
  const Program f = build("in xs: float[], i: int; xs[i] / 2");
  EXPECT_EQ(f(Value::array(std::vector{1.0, 3.0}), 1), 1.5);
  EXPECT_EQ(f(Value::array(std::vector<std::int64_t>{1, 5}), 1), 2.5);
  EXPECT_EQ(f(Value::array(std::array{0.5F}), 0), 0.25);
  EXPECT_MESSAGE(f(1.0, 0), "parameter 'xs' is a float[], but the call gives a float");
  EXPECT_MESSAGE(build("x")(Value::array(std::vector{1.0})),
                 "parameter 'x' is a float, but the call gives a float[]");
  EXPECT_MESSAGE(build("in n: int[]; n[0]")(Value::array(std::vector{1.5})),
                 "parameter 'n' is an int[], but the call gives a float[]");
}

TEST_P(Arrays, ThatAreResultsLiveWithThem) {
  const std::vector y{1.0, 2.0};
  std::optional<Program> f = build("in y: float[]; out dy = [y[1], -y[0]]; out same = y;");
  EXPECT_MESSAGE(f->run({Value::array(y)}),
                 "the result 'dy' is an array, which needs an owner; call Program::evaluate");
  const Results results = f->evaluate({Value::array(y)});
  f.reset();
  EXPECT_THAT(results[0].asArray<double>(), ElementsAre(2, -1));
  EXPECT_NE(results[1].asArray<double>().data(), y.data());
  EXPECT_EQ(results[1].toString(), "[1, 2]");
  EXPECT_MESSAGE(results[0].asFloat(),
                 "this value has the type 'float[]', where 'float' is needed");
  EXPECT_MESSAGE(results[0].asArray<float>(),
                 "this value has the type 'float[]', where 'float32[]' is needed");
}

TEST_P(Arrays, AreTheSameForEveryRow) {
  const Program f = build("in i: int, xs: float[]; i < len(xs) ? xs[i] / sum(xs) : -1");
  const std::vector<std::uint8_t> positions{2, 200, 0, 1};
  std::vector xs{1.0, 2.0, 4.0, 1.0};
  f.map({positions, xs}, xs);
  EXPECT_THAT(xs, ElementsAre(0.5, -1, 0.125, 0.25));
  f.map({positions, std::vector<double>()}, xs);
  EXPECT_THAT(xs, ElementsAre(-1, -1, -1, -1));
  const std::array<std::int16_t, 4> everyOther{1, 0, 3, 0};
  f.map({1, Column(everyOther.data(), 2, 4)}, xs);
  EXPECT_EQ(xs[3], 0.75);
  EXPECT_MESSAGE(build("in i: int, xs: float[]; xs[i]").map({positions, Value::array(xs)}, xs),
                 "index 200 is out of bounds for an array of length 4");
}

TEST(ArrayPointers, FillTheCallersArrays) {
  RPN_NEEDS_LLVM();
  const Program f = compile("in y: float[]; [y[1], -y[0]]");
  const auto code = f.pointer<void(const double *, std::int64_t, double *, std::int64_t)>();
  std::array y{1.0, 2.0};
  code(y.data(), 2, y.data(), 2);
  EXPECT_THAT(y, ElementsAre(2, -1));
  EXPECT_FALSE(takePointerError());
  code(y.data(), 2, y.data(), 1);
  EXPECT_MESSAGE(std::rethrow_exception(takePointerError()),
                 "this result has 2 elements, but the caller's array has 1");
}

TEST(ArraysInC, TakeTwoValues) {
  RPN_NEEDS_LLVM();
  const std::string_view text = "in y: float[], k; [k * y[1]]";
  rpn_program *program = nullptr;
  ASSERT_EQ(rpn_compile(text.data(), text.size(), nullptr, &program, nullptr), RPN_OK);
  const std::array y{1.0, 2.0};
  const std::array<rpn_value, 3> arguments{{{RPN_FLOAT_ARRAY, {.elements = y.data()}},
                                            {RPN_FLOAT_ARRAY, {.i = 2}},
                                            {RPN_FLOAT, {.f = 3}}}};
  std::array<rpn_value, 2> result{};
  EXPECT_EQ(rpn_program_run(program, arguments.data(), 1, result.data(), 2, nullptr),
            RPN_INVALID_ARGUMENT);
  ASSERT_EQ(rpn_program_run(program, arguments.data(), 3, result.data(), 2, nullptr), RPN_OK);
  EXPECT_EQ(result[1].as.i, 1);
  EXPECT_EQ(*static_cast<const double *>(result[0].as.elements), 6);
  std::free(const_cast<void *>(result[0].as.elements));
  rpn_code code = nullptr;
  EXPECT_EQ(rpn_program_pointer(program, "FfF:", &code, nullptr), RPN_OK);
  rpn_program_destroy(program);
}

class Rows : public test::OnEachEngine {};
RPN_ON_EACH_ENGINE(Rows);

TEST_P(Rows, AreShiftedInPlace) {
  std::vector x{1.0, 4.0, 9.0, 16.0};
  build("shift(x, -1) - 2 * x + shift(x, 1)").map({x}, x);
  EXPECT_THAT(x, ElementsAre(IsNan(), 2, 2, IsNan()));
  build("in x, k: int; shift(x, k)").map({x, INT64_MIN}, x);
  EXPECT_THAT(x, testing::Each(IsNan()));
}

TEST_P(Rows, HaveADeviationThatALargeMeanDoesNotSpoil) {
  std::vector<double> x(10'000);
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] = 1e9 + (i % 2 == 0 ? 1 : -1);
  EXPECT_EQ(build("std(x)").reduce(Reduction::Max, {x})[0].asFloat(), 1);
}

TEST_P(Rows, AreAllTheElementsOfAView) {
  const std::array x{1.0, 2.0, 3.0, 6.0};
  std::array<double, 2> sums{};
  build("x - mean(x)").reduceViews(Reduction::Sum, {1}, {{x.data(), {2, 2}}}, {{sums.data(), {2}}});
  EXPECT_THAT(sums, ElementsAre(-3, 3));
  EXPECT_MESSAGE(build("cumsum(x)")
                     .reduceViews(Reduction::Sum, {1}, {{x.data(), {2, 2}}}, {{sums.data(), {2}}}),
                 "this needs rows in one dimension, but the call has 2; pass a flat array");
}

TEST_P(Rows, FailAndWarnByTheirNumberInTheWholeCall) {
  std::vector<std::int64_t> n(300'000, 1);
  n[299'999] = (std::int64_t{1} << 60) + 1;
  std::vector<std::optional<std::size_t>> warned;
  const Program f =
      build("in x; idiv(1, row() - 299000) + mean(x) + shift(x, 1)",
            {.onWarning = [&](const Diagnostic &each) { warned.push_back(each.row); }});
  try {
    (void)f.reduce(Reduction::Sum, {n});
    FAIL();
  } catch (const Error &error) {
    EXPECT_EQ(error.diagnostics().front().row, 299'000);
  }
  EXPECT_THAT(warned, ElementsAre(299'999));
}

TEST_P(Rows, SeeOneValueOfALetInEveryStage) {
  std::vector<double> found(2);
  const HostFunction same("same", [](double x) { return x; });
  const char *const texts[] = {
      "extern fn same(v); let y = sinh(x); same(y == max(y))",
      "let y = exp(x); let t = [y, 0]; float(max(y) == t[0])",
      "let y = sin(x) * x + x; float(y == max(y))",
      // The shift cuts the last pass into single rows, whose exponents look like scalars.
      "let y = x ^ floor(x + 2.5); float(y == max(y) + 0 * fmax(shift(x, 1), 0))",
  };
  for (const char *text : texts) {
    for (const Math math : {Math::Standard, Math::Fast}) {
      const Program f = build(text, {.math = math, .functions = {same}});
      for (int i = 1; i < 200; ++i) {
        f.map({std::vector{0.001, 1 + i / 201.0}}, found);
        ASSERT_THAT(found, ElementsAre(0, 1)) << text << " at " << i;
      }
    }
  }
}

TEST_P(Rows, ReadAnArrayArgumentAsItWasBeforeTheCall) {
  for (const char *text : {"in x, t: float[]; x + t[0] + 0 * fmax(shift(x, 1), 0)",
                           "in x, t: float[]; x + t[0] + 0 * row()"}) {
    std::vector x(131'073, 1.0);
    build(text).map({x, Value::array(x)}, x);
    EXPECT_EQ(std::ranges::count(x, 2.0), std::ssize(x)) << text;
  }
}

TEST_P(Rows, AreCheckedForFiniteResultsInShiftsAndReductions) {
  const std::vector x{1e308, 1e308};
  std::vector<double> y(2);
  auto checked = [](const char *text) { return build(text, {.checkFinite = true}); };
  const char *const message = "the result is not finite";
  EXPECT_MESSAGE((checked("shift(x * 10, 0)").map({x}, y), 0), message);
  EXPECT_MESSAGE((checked("shift(cumsum(x), 0)").map({x}, y), 0), message);
  EXPECT_MESSAGE(checked("x").reduce(Reduction::Sum, {x}), message);
  EXPECT_MESSAGE(checked("x").reduce(Reduction::Product, {x}), message);
  EXPECT_MESSAGE(checked("float32(3e38) + float32(0 * x)").reduce(Reduction::Sum, {x}), message);
  EXPECT_MESSAGE(
      (checked("x").reduceViews(Reduction::Sum, {1}, {{x.data(), {1, 2}}}, {{y.data(), {1}}}), 0),
      message);
  checked("shift(x / 2, 1)").map({x}, y);
  EXPECT_THAT(y, ElementsAre(IsNan(), 5e307));
}

TEST_P(Rows, RoundAShiftedIntOnce) {
  const std::vector<std::int64_t> n{(std::int64_t{1} << 53) + (1 << 29) + 1, 1};
  std::vector<double> y(2);
  build("in n: int; float32(n) - shift(float32(n), 0)").map({n}, y);
  EXPECT_THAT(y, ElementsAre(0, 0));
}

TEST(RowsOfATable, MustNotChangeBetweenTheReadings) {
  std::string_view rest = "x\n1\n2\n";
  auto read = [&](std::span<char> buffer) {
    return std::exchange(rest, {}).copy(buffer.data(), buffer.size());
  };
  const TableOptions table{.rewind = [&] { rest = "x\n1\n2\n3\n"; }};
  EXPECT_MESSAGE((mapTable("x - mean(x)", {}, table, read, [](std::string_view) {}), 0),
                 "'<table>' changed between its two readings; run on a copy, or pipe it in");
}

} // namespace
} // namespace rpn
