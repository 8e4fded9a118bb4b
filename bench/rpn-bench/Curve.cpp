// The yardstick is half of muparser's time to its first result, plus n calls of C. C and the
// automatic engine really make all their calls, and the clock is read on the way. For the others
// the curve is the time to the first result plus n times that of a call.
#include "Curve.h"

#include "rpn/RPN.h"

#include <benchmark/benchmark.h>
#include <chrono>
#include <cmath>
#include <sys/stat.h>
#include <thread>

namespace rpn::tools {
namespace {

constexpr auto counts =
    std::to_array<std::size_t>({1, 3, 10, 30, 100, 300, 1'000, 3'000, 10'000, 30'000, 100'000,
                                300'000, 1'000'000, 3'000'000, 10'000'000});
/// In microseconds, for each count.
using Curve = std::array<double, counts.size()>;
using Clock = std::chrono::steady_clock;

double microsecondsSince(Clock::time_point start) {
  return std::chrono::duration<double, std::micro>(Clock::now() - start).count();
}

/// The one loop that calls every contender.
template <class Callable>
[[gnu::noinline]] void repeat(const Callable &call, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i)
    benchmark::DoNotOptimize(call());
}

template <class Callable>
double leastTimeOfOne(const Callable &call, std::size_t count, int rounds = 5) {
  double least = INFINITY;
  for (int round = 0; round < rounds; ++round) {
    const Clock::time_point start = Clock::now();
    repeat(call, count);
    least = std::min(least, microsecondsSince(start) / static_cast<double>(count));
  }
  return least;
}

Curve line(double first, double each) {
  Curve curve{};
  for (std::size_t i = 0; i < counts.size(); ++i)
    curve[i] = first + each * static_cast<double>(counts[i]);
  return curve;
}

/// LLVM may still be compiling the program of the round before, which would disturb the next.
void waitForOtherThreads() {
  struct stat tasks{};
  // The folder has two links of its own, and one for each thread.
  while (stat("/proc/self/task", &tasks) == 0 && tasks.st_nlink > 3)
    std::this_thread::yield();
}

/// `prepare` gives what is called, and counts towards the time.
template <class Prepare>
Curve measureEveryCall(Prepare prepare, std::size_t mostCalls = counts.back()) {
  Curve least = line(INFINITY, 0);
  // Short runs are cheap, and noisier.
  for (const auto [most, rounds] :
       {std::pair{30U, 15}, {1'000U, 9}, {100'000U, 3}, {10'000'000U, 2}}) {
    for (int round = 0; round < rounds; ++round) {
      waitForOtherThreads();
      const Clock::time_point start = Clock::now();
      const auto call = prepare();
      for (std::size_t i = 0;
           i < counts.size() && counts[i] <= std::min<std::size_t>(most, mostCalls); ++i) {
        repeat(call, counts[i] - (i == 0 ? 0 : counts[i - 1]));
        least[i] = std::min(least[i], microsecondsSince(start));
      }
      if (microsecondsSince(start) > 300'000)
        break;
    }
  }
  return least;
}

Curve measureEngine(const FormulaFile &file, const std::string &formula, Engine engine) {
  auto build = [&] { return compile(formula, {.params = file.variables, .engine = engine}); };
  const Program program = build();
  return line(leastTimeOfOne(build, 1, 3),
              leastTimeOfOne([&] { return std::apply(program, file.values); }, 20'000));
}

} // namespace

void measureEngines(const std::string &text) {
  constexpr std::size_t mostCalls = 1'000'000;
  constexpr std::array engines{Engine::Auto, Engine::Quick, Engine::JIT};
  const double expected = compile(text, {.engine = Engine::Interpreter})(2.7);
  std::array least{line(INFINITY, 0), line(INFINITY, 0), line(INFINITY, 0)};
  // The engines take turns, so that noise hits all alike.
  for (std::size_t turn = 0; turn < 3 * engines.size(); ++turn) {
    const std::size_t i = turn % engines.size();
    auto prepare = [&] { return [f = compile(text, {.engine = engines[i]})] { return f(2.7); }; };
    if (prepare()() != expected)
      throw std::runtime_error("the engines disagree on " + text);
    std::ranges::transform(measureEveryCall(prepare, mostCalls), least[i], least[i].begin(),
                           std::ranges::min);
  }
  for (std::size_t n = 0; counts[n] <= mostCalls; ++n)
    std::printf("%zu\t%g\t%g\t%g\n", counts[n], least[0][n], least[1][n], least[2][n]);
}

void measureCurve(const FormulaFile &file) {
  const std::vector<Compiled *> inC = file.compileAsC();
  Arguments values = file.values;
  mu::Parser parser;
  file.declareVariables(parser, values);
  std::array<Curve, 5> logarithms{};
  // Ten million calls of every formula of a long file would take half an hour.
  constexpr std::size_t mostFormulas = 100;
  const std::size_t step = (inC.size() + mostFormulas - 1) / mostFormulas;
  double taken = 0;
  for (std::size_t i = 0; i < inC.size(); i += step, ++taken) {
    const std::string &formula = file.formulas[i];
    auto firstOfMuparser = [&] {
      parser.SetExpr(formula);
      return parser.Eval();
    };
    const double first = leastTimeOfOne(firstOfMuparser, 1, 14);
    Curve yardstick =
        measureEveryCall([&] { return [&, code = inC[i]] { return std::apply(code, values); }; });
    for (double &time : yardstick)
      time += first / 2;
    const std::array curves{measureEveryCall([&] {
                              return [&, program = compile(formula, {.params = file.variables})] {
                                return std::apply(program, values);
                              };
                            }),
                            yardstick,
                            line(first, leastTimeOfOne([&] { return parser.Eval(); }, 20'000)),
                            measureEngine(file, formula, Engine::Interpreter),
                            measureEngine(file, formula, Engine::JIT)};
    for (std::size_t curve = 0; curve < curves.size(); ++curve)
      for (std::size_t n = 0; n < counts.size(); ++n)
        logarithms[curve][n] += std::log(curves[curve][n]);
  }
  for (std::size_t n = 0; n < counts.size(); ++n) {
    std::printf("%s\t%zu", file.name.c_str(), counts[n]);
    for (const Curve &curve : logarithms)
      std::printf("\t%g", std::exp(curve[n] / taken));
    std::printf("\n");
  }
}

} // namespace rpn::tools
