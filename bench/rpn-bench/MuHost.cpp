// A host of muparser, which is built on muparser and on RPN::muparser. For each formula on standard
// input it prints the microseconds from the text to the 1st, 10th, ... result, and then those of
// one late call and of one row in bulk mode. Its arguments are the variables, as in x=1.
#include <muParser.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <deque>
#include <numbers>

namespace {

using Clock = std::chrono::steady_clock;

constexpr std::array counts{1, 10, 100, 1'000, 10'000, 100'000, 1'000'000};
constexpr int rows = 10'000;

double microsecondsSince(Clock::time_point start) {
  return std::chrono::duration<double, std::micro>(Clock::now() - start).count();
}

[[gnu::noinline]] void evaluate(const mu::Parser &parser, int count) {
  for (int i = 0; i < count; ++i) {
    const double result = parser.Eval();
    asm volatile("" : : "g"(result) : "memory");
  }
}

template <class Action>
double leastTime(int rounds, Action action) {
  double least = INFINITY;
  for (int round = 0; round < rounds; ++round) {
    const Clock::time_point start = Clock::now();
    action();
    least = std::min(least, microsecondsSince(start));
  }
  return least;
}

void measure(mu::Parser &parser, const std::string &formula) {
  std::array<double, counts.size()> least{};
  least.fill(INFINITY);
  // Short runs are cheap, and noisier.
  for (const auto &[most, rounds] : {std::pair{1'000, 9}, {100'000, 2}, {counts.back(), 1}}) {
    for (int round = 0; round < rounds; ++round) {
      const Clock::time_point start = Clock::now();
      parser.SetExpr(formula);
      for (std::size_t i = 0; i < counts.size() && counts[i] <= most; ++i) {
        evaluate(parser, counts[i] - (i == 0 ? 0 : counts[i - 1]));
        least[i] = std::min(least[i], microsecondsSince(start));
      }
    }
  }
  for (const double time : least)
    std::printf("%g ", time);
  std::vector<double> results(rows);
  const double call = leastTime(20, [&] { evaluate(parser, rows); });
  const double bulk = leastTime(5, [&] { parser.Eval(results.data(), rows); });
  std::printf("%g %g\n", call / rows, bulk / rows);
}

} // namespace

int main(int argc, char **argv) { // NOLINT(bugprone-exception-escape)
  mu::Parser parser;
  parser.DefineConst("pi", std::numbers::pi);
  parser.DefineConst("e", std::numbers::e);
  parser.DefineFun("if", [](double c, double a, double b) { return c != 0 ? a : b; });
  parser.DefineOprt("&", [](double a, double b) -> double { return a != 0 && b != 0; }, mu::prLAND);
  std::deque<std::vector<double>> variables;
  for (const std::string &word : std::vector<std::string>(argv + 1, argv + argc)) {
    const std::size_t equals = word.find('=');
    variables.emplace_back(rows, std::stod(word.substr(equals + 1)));
    parser.DefineVar(word.substr(0, equals), variables.back().data());
  }
  for (std::string formula; std::getline(std::cin, formula);)
    measure(parser, formula);
}
