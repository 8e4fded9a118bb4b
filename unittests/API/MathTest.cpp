// The library functions of kernels, beyond the accuracy that test/math measures.
#include "Helpers.h"

#include <cmath>
#include <random>

namespace rpn {
namespace {

/// Every built-in function of floats, each as a result of its own.
Program everyFunction(Options options = {}) {
  std::string text = "in a, b; let c = 1;";
  for (const BuiltinInfo &builtin : builtins())
    if (builtin.operands == "float" && builtin.usage.ends_with(')'))
      text += "out r_" + builtin.name + " = float(" + builtin.usage + ");";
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

} // namespace
} // namespace rpn
