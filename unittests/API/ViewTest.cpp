// Calls over N-dimensional arrays, and what is planned for each call.
#include "Helpers.h"
#include "rpn-c/RPN.h"

#include <cmath>
#include <numeric>

namespace rpn {
namespace {

using ViewTest = test::OnEachEngine;
RPN_ON_EACH_ENGINE(ViewTest);

std::vector<double> counting(std::size_t size, double first = 0) {
  std::vector<double> numbers(size);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

TEST_P(ViewTest, BroadcastsColumnsRowsAndScalars) {
  const std::vector<double> column{10, 20};
  const std::vector<std::uint8_t> row{1, 2, 3};
  std::vector<float> out(6);
  const Program f = build("in x, y, k; x + y * k");
  f.mapViews({{column.data(), {2, 1}}, {row.data(), {3}}, 2}, {{out.data(), {2, 3}}});
  EXPECT_EQ(out, (std::vector<float>{12, 14, 16, 22, 24, 26}));
  f.mapViews({1, {row.data(), {3}}, 1}, {{out.data(), {2, 3}, {4, 8}}});
  EXPECT_EQ(out, (std::vector<float>{2, 2, 3, 3, 4, 4})) << "a larger output, transposed";
}

TEST_P(ViewTest, ReducesAlongAnyAxes) {
  const auto x = counting(24, 1);
  auto along = [&](Reduction reduction, const std::vector<std::size_t> &axes, std::size_t kept) {
    std::vector<double> out(kept);
    build("x").reduceViews(reduction, axes, {{x.data(), {2, 3, 4}}}, {{out.data(), {kept}}});
    return out;
  };
  EXPECT_EQ(along(Reduction::Sum, {0, 2}, 3), (std::vector<double>{68, 100, 132}));
  EXPECT_EQ(along(Reduction::Mean, {2, 1}, 2), (std::vector<double>{6.5, 18.5}));
  EXPECT_EQ(along(Reduction::Min, {1, 2}, 2), (std::vector<double>{1, 13}));
  EXPECT_EQ(along(Reduction::Max, {0, 1}, 4), (std::vector<double>{21, 22, 23, 24}));
  EXPECT_EQ(along(Reduction::Product, {1, 2}, 2)[0], 479'001'600);
}

TEST_P(ViewTest, MultipliesIntsExactly) {
  const Program f = build("in n: int; n");
  std::vector<std::int16_t> twos(62, 2);
  EXPECT_EQ(f.reduce(Reduction::Product, {twos})[0].asInt(), std::int64_t{1} << 62);
  twos.resize(1000, 2);
  EXPECT_MESSAGE(f.reduce(Reduction::Product, {twos}), "integer overflow");
  EXPECT_EQ(
      f.reduce(Reduction::Product, {std::array<std::int64_t, 3>{INT64_MIN, -1, -1}})[0].asInt(),
      INT64_MIN);
  twos.back() = 0;
  EXPECT_EQ(f.reduce(Reduction::Product, {twos})[0].asInt(), 0);
}

TEST_P(ViewTest, RefusesViewsThatDoNotFit) {
  auto data = counting(12);
  std::vector<double> out(12);
  std::vector<int> ints(4);
  const View matrix(data.data(), {3, 4});
  const Program f = build("x + y");
  EXPECT_MESSAGE(f.mapViews({matrix, {data.data(), {3}}}, {{out.data(), {3, 4}}}),
                 "operands could not be broadcast together with shapes (3, 4) (3,)");
  EXPECT_MESSAGE(f.mapViews({matrix, 1}, {{out.data(), {4}}}),
                 "an output has the shape (4,), but the result has (3, 4)");
  EXPECT_MESSAGE(f.reduceViews(Reduction::Sum, {2}, {matrix, 1}, {{out.data(), {4}}}),
                 "cannot reduce along axis 2 of the shape (3, 4); name each axis at most once, "
                 "counting from 0");
  EXPECT_MESSAGE(
      build("in n: int; n")
          .reduceViews(Reduction::Mean, {0}, {{ints.data(), {4, 1}}}, {{ints.data(), {1}}}),
      "'result' is a float and cannot be stored in a column of integers");
  EXPECT_THROW(f.mapViews({{data.data(), {3, 4}, {8}}, 1}, {{out.data(), {3, 4}}}), Error);
  EXPECT_THROW(f.mapViews({{data.data(), {SIZE_MAX, 4}, {0, 0}}, 1}, {{out.data(), {SIZE_MAX, 4}}}),
               Error);
}

TEST_P(ViewTest, AllowsOnlyHarmlessOverlap) {
  auto data = counting(16);
  const Program f = build("x + 2");
  f.mapViews({{data.data(), {4, 2}, {32, 8}}}, {{&data[2], {4, 2}, {32, 8}}});
  EXPECT_EQ(data, counting(16)) << "the other half of a matrix";
  const View square(data.data(), {4, 4});
  const char *refusal = "an output overlaps another column without being just that input";
  EXPECT_MESSAGE(f.mapViews({square}, {{data.data(), {4, 4}, {8, 32}}}), refusal);
  EXPECT_MESSAGE(f.mapViews({{data.data(), {4}}}, {{data.data(), {4, 4}}}), refusal);
  EXPECT_MESSAGE(f.mapViews({1}, {{data.data(), {4, 4}, {8, 8}}}), refusal);
  EXPECT_MESSAGE(f.reduceViews(Reduction::Sum, {0}, {square}, {{data.data(), {4}}}),
                 "the output of a reduction overlaps another array; give it memory of its own");
}

TEST_P(ViewTest, CountsAFailingRowWithTheLastIndexFastest) {
  std::vector<std::int64_t> data(std::size_t{300} * 200, 1);
  std::vector<std::int64_t> out(data.size());
  data[300 * 150 + 7] = 0;
  try {
    build("in n: int; idiv(1, n)")
        .mapViews({{data.data(), {300, 200}, {8, 2400}}}, {{out.data(), {300, 200}, {8, 2400}}});
    FAIL();
  } catch (const Error &error) {
    EXPECT_EQ(error.diagnostics()[0].row, 7U * 200 + 150);
  }
}

TEST_P(ViewTest, RaisesNoErrorFromAnArmThatNoRowTakes) {
  const Program f = build("in x, n: int, a; x < 0 ? exp(idiv(9, n) + int(log(a))) : x");
  auto data = counting(100);
  f.map({data, 0, -1.0}, data);
  EXPECT_EQ(data, counting(100));
  data[70] = -1;
  EXPECT_MESSAGE(f.map({data, 0, -1.0}, data), "integer division by zero");
}

TEST(Planning, ComputesScalarsAndRowsInPreludes) {
  std::vector<std::string> kernels;
  const Program f = compile("in x, y, a; sin(x * exp(a)) * cos(y)",
                            {.onPass = [&](std::string_view pass, std::string_view ir) {
                              if (pass != "hoist")
                                return;
                              kernels.emplace_back();
                              for (const char *name : {"Exp", "Sin", "Cos"})
                                kernels.back() +=
                                    ir.find(name) == std::string_view::npos ? "" : name;
                            }});
  constexpr std::size_t side = 100;
  const auto steps = counting(side);
  std::vector<double> hoisted(side * side);
  f.mapViews({{steps.data(), {side, 1}}, {steps.data(), {side}}, 0.5},
             {{hoisted.data(), {side, side}}});
  EXPECT_EQ(kernels, (std::vector<std::string>{"Exp", "Cos", "Sin", ""}));

  std::vector<double> x(hoisted.size());
  std::vector<double> y(hoisted.size());
  for (std::size_t i = 0; i < hoisted.size(); ++i)
    std::tie(x[i], y[i]) = std::pair(steps[i / side], steps[i % side]);
  f.map({x, y, std::vector(x.size(), 0.5)}, x);
  EXPECT_EQ(hoisted, x);
}

TEST(Planning, GivesScalarExponentsTheValuesOfPow) {
  const Program f = compile("in x, p; x^p");
  std::vector<double> x{0.0, -0.0, INFINITY, -INFINITY, NAN, 1, -1, 1e-200, -1e200, 5e-324, 1e40};
  for (const double step : counting(200, -99.5))
    x.push_back(step / 7);
  std::vector<double> powers(x.size());
  for (const double quarters : counting(73, -36)) {
    f.map({x, quarters / 4}, powers);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double wanted = std::pow(x[i], quarters / 4);
      const bool isRight = std::isnormal(wanted)
                               ? std::nextafter(powers[i], wanted) == wanted
                               : Value(powers[i]).toString() == Value(wanted).toString();
      ASSERT_TRUE(isRight) << x[i] << '^' << quarters / 4 << " is " << powers[i];
    }
  }
}

TEST(CViews, MapAndReduce) {
  rpn_program *program = nullptr;
  ASSERT_EQ(rpn_compile("x * y", 5, nullptr, &program, nullptr), RPN_OK);
  const auto matrix = counting(6);
  const std::int32_t factor = 2;
  const std::array<std::size_t, 2> shape{2, 3};
  const std::array inputs{rpn_view{matrix.data(), RPN_FLOAT64, 2, shape.data(), nullptr},
                          rpn_view{&factor, RPN_INT32, 0, nullptr, nullptr}};
  std::vector<double> out(6);
  rpn_view output{out.data(), RPN_FLOAT64, 2, shape.data(), nullptr};
  EXPECT_EQ(rpn_program_map_views(program, inputs.data(), 2, &output, 1, 0, nullptr), RPN_OK);
  EXPECT_EQ(out, (std::vector<double>{0, 2, 4, 6, 8, 10}));
  const std::size_t axis = 1;
  output.rank = 1;
  EXPECT_EQ(rpn_program_reduce_views(program, RPN_PRODUCT, &axis, 1, inputs.data(), 2, &output, 1,
                                     0, nullptr),
            RPN_OK);
  EXPECT_EQ(std::pair(out[0], out[1]), std::pair(0.0, 480.0));
  output.shape = nullptr;
  EXPECT_NE(rpn_program_map_views(program, inputs.data(), 2, &output, 1, 0, nullptr), RPN_OK);
  rpn_program_destroy(program);
}

} // namespace
} // namespace rpn
