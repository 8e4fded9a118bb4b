#include "Helpers.h"

#include <cmath>
#include <cstring>
#include <numeric>
#include <sys/mman.h>

namespace rpn {
namespace {

using MapTest = test::OnEachEngine;
RPN_ON_EACH_ENGINE(MapTest);

template <class T = double>
std::vector<T> counting(std::size_t size) {
  std::vector<T> numbers(size);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

TEST_P(MapTest, TakesColumnsAndScalarsAndGivesSeveralResults) {
  const Program f = build("in x, n: int, k; out a = x * k + n; out b = n % 3;");
  for (const std::size_t rows : {0, 1, 7, 8, 9, 1000, 100'003}) {
    const auto x = counting(rows);
    const auto n = counting<std::int64_t>(rows);
    std::vector<double> a(rows);
    std::vector<std::int64_t> b(rows);
    f.map({x, n, 0.5}, {a, b});
    for (std::size_t i = 0; i < rows; ++i)
      ASSERT_EQ(std::pair(a[i], b[i]), std::pair(1.5 * x[i], n[i] % 3)) << i << " of " << rows;
  }
}

TEST_P(MapTest, TakesAnyStrideAlignmentAndElement) {
  constexpr std::size_t rows = 1001;
  const auto x = counting(2 * rows);
  const auto small = counting<std::int16_t>(rows);
  std::vector<char> unaligned(1 + rows * sizeof(double));
  std::memcpy(&unaligned[1], x.data(), rows * sizeof(double));
  std::vector<float> out(rows);
  build("a + b + c")
      .map({{&x.back(), rows, -16}, small, {&unaligned[1], rows, 8, Element::Float64}}, out);
  EXPECT_EQ(out, std::vector<float>(rows, 2 * rows - 1));
}

TEST_P(MapTest, TouchesNothingPastEitherEnd) {
  constexpr std::size_t page = 4096;
  auto *pages =
      static_cast<double *>(mmap(nullptr, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  const std::span usable(pages + page / 8, page / 8);
  ASSERT_EQ(mprotect(usable.data(), page, PROT_READ | PROT_WRITE), 0);
  const Program f = build("cos(x * 0) + x");
  for (std::size_t rows = 1; rows <= 40; ++rows)
    for (const auto part : {usable.first(rows), usable.last(rows)})
      f.map({part}, part);
  EXPECT_EQ(std::accumulate(usable.begin(), usable.end(), 0.0), 40 * 41);
  munmap(pages, 3 * page);
}

TEST_P(MapTest, AllowsOnlyHarmlessOverlap) {
  const Program f = build("x + 1");
  auto data = counting(100);
  f.map({{data.data(), 50, 16}}, OutColumn(&data[1], 50, 16));
  EXPECT_EQ(data, counting(100)) << "another field of the same records";
  const char *refusal = "an output overlaps another column without being just that input";
  EXPECT_MESSAGE(f.map({{data.data(), 50}}, OutColumn(&data[1], 50)), refusal);
  EXPECT_MESSAGE(f.map({data}, OutColumn(&data[99], 100, -8)), refusal);
  EXPECT_MESSAGE(f.map({1.0}, OutColumn(data.data(), 2, 0)), refusal);
  EXPECT_MESSAGE(build("out a = 1; out b = 2;").map({}, {data, data}), refusal);
}

TEST_P(MapTest, RefusesColumnsThatDoNotFit) {
  std::vector<double> three(3);
  std::vector<int> ints(3);
  EXPECT_MESSAGE(build("x + y").map({three, counting(4)}, three),
                 "the column for 'y' has 4 rows, but an earlier one has 3");
  EXPECT_MESSAGE(build("x").map({three}, ints),
                 "'result' is a float and cannot be stored in a column of integers");
  EXPECT_MESSAGE(build("in n: int; n").map({three}, ints),
                 "parameter 'n' is an int, but the call gives a float");
}

TEST_P(MapTest, NamesTheFirstRowThatFails) {
  // Later rows fail sooner in the program, and inactive lanes would fail too.
  const Program f =
      build("in n: int; (n > 70002 ? 1 << n : 0) + (n > 70000 ? idiv(1, n - 70001) : n + 1)");
  auto data = counting<std::int64_t>(300'000);
  try {
    f.map({data}, data, {.threads = 4});
    FAIL();
  } catch (const Error &error) {
    EXPECT_EQ(error.diagnostics()[0].message, "integer division by zero");
    EXPECT_EQ(error.diagnostics()[0].row, 70001U);
    EXPECT_EQ(error.diagnostics()[1].message, "in row 70001");
  }
  for (std::int64_t i = 0; i <= 70001; ++i)
    ASSERT_EQ(data[i], std::min<std::int64_t>(i + 1, 70001));
}

TEST_P(MapTest, PrintsInOrderAndCountsStepsForEachRow) {
  double next = 0;
  auto expectNext = [&](std::string_view line) {
    ASSERT_EQ(line, Value(next++).toString() + '\n');
  };
  auto data = counting(5000);
  build("for i in 0..9 { } print(x); x", {.limits = {.steps = 9}, .print = expectNext})
      .map({data}, data, {.threads = 4});
  EXPECT_EQ(next, 5000);
}

TEST_P(MapTest, GivesARowTheSameBitsWhereverItStands) {
  const Program f = build("exp(x / 100) * sin(x * x * x * x) + x^0.3 + tanh(x / 999)");
  const auto x = counting(1000);
  std::vector<double> alone(x.size());
  std::vector<double> together(x.size());
  for (std::size_t i = 0; i < x.size(); ++i)
    f.map({x[i]}, OutColumn(&alone[i], 1));
  f.map({x}, together);
  EXPECT_EQ(alone, together);
}

TEST_P(MapTest, ReducesToTheSameBitsOnAnyThreads) {
  const Program f = build("out wave = sin(x) * 1e8 + 0.1; out odd = int(x) % 2;");
  const auto x = counting(300'001);
  const std::vector<Value> sums = f.reduce(Reduction::Sum, {x}, {.threads = 1});
  EXPECT_NEAR(sums[0].asFloat(),
              1e8 * std::sin(150'000.0) * std::sin(150'000.5) / std::sin(0.5) + 30'000.1, 1e-3);
  EXPECT_EQ(sums[1].asInt(), 150'000);
  for (const unsigned threads : {2, 3, 7})
    EXPECT_EQ(f.reduce(Reduction::Sum, {x}, {.threads = threads})[0].asFloat(), sums[0].asFloat());
  EXPECT_EQ(build("x").reduce(Reduction::Mean, {x})[0].asFloat(), 150'000);
  EXPECT_EQ(build("x").reduce(Reduction::Max, {x})[0].asFloat(), 300'000);
  EXPECT_TRUE(std::isnan(build("x == 9 ? nan : x").reduce(Reduction::Min, {x})[0].asFloat()));
  EXPECT_MESSAGE(f.reduce(Reduction::Min, {counting(0)}),
                 "there are no rows to take the least or the greatest of");
  EXPECT_MESSAGE(build("int(x) << 44").reduce(Reduction::Sum, {x}), "integer overflow");
}

TEST_P(MapTest, StopsWhenThePollThrows) {
  const Program endless =
      build("while x < 5 { } x", {.poll = [] { throw std::logic_error("stop"); }});
  auto data = counting(100);
  EXPECT_THROW(endless(1.0), std::logic_error);
  EXPECT_THROW(endless.map({data}, data), std::logic_error);
}

} // namespace
} // namespace rpn
