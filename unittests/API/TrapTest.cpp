// A host that has enabled floating-point traps, as simulation codes do. A trap ends the test.
#include "Helpers.h"

#include <cfenv>
#include <cmath>

namespace rpn {
namespace {

constexpr int trapped = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;

class Traps : public test::OnEachEngine {
protected:
  void SetUp() override {
    (void)std::feclearexcept(FE_ALL_EXCEPT);
    if (feenableexcept(trapped) < 0)
      GTEST_SKIP() << "this CPU has no traps";
  }
  void TearDown() override {
    EXPECT_TRUE(IsSkipped() || fedisableexcept(FE_ALL_EXCEPT) == trapped);
  }
};
RPN_ON_EACH_ENGINE(Traps);

/// At x = 0 each gives 0, and has an arm that would trap.
constexpr std::array guarded{
    "x != 0 ? 1 / x : 0",
    "x - 1 >= 0 ? sqrt(x - 1) : 0",
    "x > 0 ? log(x) : 0",
    "x < 0 ? (x + 1e300) * 1e300 : 0",
    "float(x != 0 && 1 / x > 2)",
    "float(x != 0 ? 1 / float32(x) : 0)",
    "fn inverse(v) = 1 / v; x == 0 ? 0 : inverse(x)",
    "fn safe(v) { if v == 0 { return 0; } return 1 / v; } safe(x)",
    "var s = 0.0; for i in 0..9 { if x == 0 { break; } s += 1 / x; } s",
    "var s = 0.0; while s < x { s += 1 / x; } s",
    "let a = [x, x]; var s = 0.0; for i in 0..2 { s += a[i] != 0 ? 1 / a[i] : 0; } s",
};

TEST_P(Traps, AnArmThatIsNotTakenDoesNotTrapInAScalarCall) {
  for (const char *text : guarded)
    for (const int optLevel : {2, 3})
      EXPECT_EQ(build(text, {.optLevel = optLevel})(0.0), 0) << text;
}

TEST_P(Traps, AnArmThatIsNotTakenDoesNotTrapOverRows) {
  std::vector<double> x(100'003);
  for (std::size_t i = 1; i < x.size(); i += 2)
    x[i] = 2;
  std::vector<double> y(x.size(), 1.0);
  for (const char *text : guarded) {
    build(text).map({x}, y, {.threads = 2});
    EXPECT_EQ(y.back(), 0) << text;
  }
}

TEST_P(Traps, RoutinesAndSumsDoNotTrapOnTheirOwnSteps) {
  const std::vector x{0.0, 1e-320, 1.0, 700.0, 1e300};
  std::vector<double> y(x.size());
  for (const char *text : {"exp(-x)", "tanh(x)", "atan(x)", "x^0.3", "hypot(x, x)", "sin(x)"}) {
    build(text).map({x}, y);
    EXPECT_TRUE(std::ranges::all_of(y, [](double each) { return std::isfinite(each); })) << text;
  }
  const std::vector<double> withInfinity(1000, INFINITY);
  EXPECT_EQ(build("x").reduce(Reduction::Sum, {withInfinity})[0].asFloat(), INFINITY);
}

TEST_P(Traps, CompilingDoesNotTrap) {
  const std::vector x{1.0, 3.0};
  const Program f = build("x < 0 ? 1 / 0 + sqrt(-1) + 1e308 * 10 : x - mean(x)");
  EXPECT_EQ(f(1.0), 0);
  EXPECT_EQ(f.reduce(Reduction::Max, {x})[0].asFloat(), 1);
}

} // namespace
} // namespace rpn
