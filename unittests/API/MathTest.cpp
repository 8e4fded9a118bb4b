// The library functions of kernels, beyond the accuracy that test/math measures.
#include "Helpers.h"

#include <cfenv>
#include <cmath>
#include <random>

namespace rpn {
namespace {

/// Some take a whole number.
std::string callOf(const BuiltinInfo &builtin) {
  return builtin.name.starts_with("bessel") ? builtin.name + "(2, a)"
         : builtin.name == "roundn"         ? "roundn(a, 2)"
                                            : builtin.usage;
}

/// Every built-in function of floats, each as a result of its own.
Program everyFunction(Options options = {}) {
  std::string text = "in a, b; let c = 1;";
  for (const BuiltinInfo &builtin : builtins())
    if (builtin.operands.starts_with("float") && builtin.usage.ends_with(')') &&
        builtin.name != "complex")
      text += "out r_" + builtin.name + " = float(" + callOf(builtin) + ");";
  return compile(text, std::move(options));
}

/// Gives the results row after row.
std::vector<double> mapRows(const Program &program, const std::vector<double> &column) {
  const std::size_t width = program.results().size();
  std::vector<double> results(width * column.size());
  std::vector<OutColumn> outputs;
  outputs.reserve(width);
  for (std::size_t i = 0; i < width; ++i)
    outputs.emplace_back(&results[i], column.size(), width * sizeof(double));
  program.map(std::vector<Column>{column, 0.75}, outputs);
  return results;
}

std::vector<double> randomColumn(std::size_t rows) {
  std::mt19937_64 random(1); // NOLINT(bugprone-random-generator-seed)
  std::vector<double> column(rows);
  for (double &each : column)
    each = std::uniform_real_distribution(-1.0, 1.0)(random) * (random() % 2 == 0 ? 1 : 14);
  return column;
}

bool areSame(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

TEST(KernelMath, NoRowDependsOnItsNeighbours) {
  const Program program = everyFunction();
  const std::size_t width = program.results().size();
  const std::vector<double> calm = randomColumn(20'000);
  const std::vector<double> expected = mapRows(program, calm);
  for (const double neighbour : {100.0, 1e9, 1e300, 1e-310, double{NAN}}) {
    std::vector<double> mixed = calm;
    for (std::size_t row = 1; row < mixed.size(); row += 2)
      mixed[row] = neighbour;
    const std::vector<double> actual = mapRows(program, mixed);
    for (std::size_t at = 0; at < actual.size(); ++at)
      ASSERT_TRUE(at / width % 2 == 1 || areSame(actual[at], expected[at]))
          << program.results()[at % width].name << " of " << calm[at / width] << " beside "
          << neighbour;
  }
}

class RoundingTest : public testing::TestWithParam<int> {
protected:
  /// Gives what `action` does in the mode under test, which it must leave as it was.
  template <class Action>
  static auto inMode(Action action) {
    std::fesetround(GetParam());
    auto result = action();
    const int after = std::fegetround();
    std::fesetround(FE_TONEAREST);
    EXPECT_EQ(after, GetParam());
    return result;
  }
};
INSTANTIATE_TEST_SUITE_P(Modes, RoundingTest,
                         testing::Values(FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO));

TEST_P(RoundingTest, KernelsKeepTheirBits) {
  static const Program program = everyFunction();
  const std::vector<double> column = randomColumn(5000);
  EXPECT_TRUE(std::ranges::equal(inMode([&] { return mapRows(program, column); }),
                                 mapRows(program, column), areSame));
}

TEST_P(RoundingTest, InlinedScalarRoutinesStayAccurate) {
  for (const char *text : {"sin(x)", "cos(x)", "tan(x)", "exp(x)", "2.5^x", "log(abs(x))"}) {
    const Program fast = compile(text, {.math = Math::Fast});
    const Program exact = compile(text, {.engine = Engine::Interpreter});
    for (const double x : randomColumn(500))
      ASSERT_DOUBLE_EQ(inMode([&] { return fast(x); }), exact(x)) << text << " at " << x;
  }
}

TEST_P(RoundingTest, RoundIsExact) {
  const Program program = compile("round(x)", {.engine = Engine::JIT});
  for (const double x : {0.5, -0.5, 0.49999999999999994, 0.25, -0.25, 2.5, 0x1p52 + 1, -0x1p52 - 1})
    EXPECT_EQ(Value(inMode([&] { return program(x); })).toString(),
              Value(std::round(x)).toString());
}

TEST_P(RoundingTest, LiteralsAreReadToNearest) {
  const Program program = inMode([] { return compile("out a = 0.1; out b = 0.3; out c = 1e23;"); });
  const std::vector<Value> results = program.run();
  EXPECT_EQ(results[0].asFloat(), 0.1);
  EXPECT_EQ(results[1].asFloat(), 0.3);
  EXPECT_EQ(results[2].asFloat(), 1e23);
}

} // namespace
} // namespace rpn
