// rpn-bench [--curve] FILE.tsv... [--benchmark_...]: times formulas beside muparser and C.
#include "Curve.h"
#include "Formulas.h"
#include "Platform/Files.h"
#include "rpn/RPN.h"

#include <benchmark/benchmark.h>
#include <cmath>
#include <map>

using namespace rpn;
using namespace rpn::tools;

namespace {

/// Keeps the least time of each benchmark: noise only ever adds.
struct BestTimes : benchmark::BenchmarkReporter {
  bool ReportContext(const Context &) override { return true; }
  void ReportRuns(const std::vector<Run> &runs) override {
    for (const Run &run : runs) {
      double &best = nanoseconds.try_emplace(run.run_name.function_name, INFINITY).first->second;
      best = std::min(best, run.GetAdjustedRealTime());
    }
  }

  std::map<std::string, double> nanoseconds;
};

/// One formula in every contender.
class Contest {
public:
  Contest(const FormulaFile &file, const std::string &formula, Compiled *inC)
      : file(file), formula(formula), values(file.values) {
    const Program compiled = build(Engine::JIT);
    const Program fast = build(Engine::JIT, Math::Fast);
    const Program quick = build(Engine::Quick);
    const Program interpreted = build(Engine::Interpreter);
    expected = std::apply(inC, values);
    mu::Parser parser;
    file.declareVariables(parser, values);
    parser.SetExpr(formula);
    // C returns a double even for a formula of ints.
    const Program asFloat = compile("float(" + formula + ')', {.params = file.variables});

    enter("C", [&] { return std::apply(inC, values); });
    enter("muparser", [&] { return parser.Eval(); });
    enter("pointer", [&, code = asFloat.pointer<Compiled>()] { return std::apply(code, values); });
    enter("operator()", [&] { return std::apply(compiled, values); });
    enter("fast", [&] { return std::apply(fast, values); });
    enter("quick", [&] { return std::apply(quick, values); });
    enter("interpreter", [&] { return std::apply(interpreted, values); });
    for (int round = 0; round < 3; ++round)
      benchmark::RunSpecifiedBenchmarks(&times);
    benchmark::ClearRegisteredBenchmarks();
  }

  BestTimes times;

private:
  [[nodiscard]] Program build(Engine engine, Math math = Math::Standard) const {
    return compile(formula, {.params = file.variables, .engine = engine, .math = math});
  }

  template <class Call>
  void enter(const char *name, Call call) {
    if (const double result = call();
        !(std::fabs(result - expected) <= 1e-8 * std::fabs(expected) + 1e-11))
      throw Failure(formula + " is " + Value(expected).toString() + " in C, but " +
                    Value(result).toString() + " by " + name);
    benchmark::RegisterBenchmark(name, [call](benchmark::State &state) {
      for ([[maybe_unused]] auto iteration : state)
        benchmark::DoNotOptimize(call());
    })->MinTime(0.002);
  }

  const FormulaFile &file;
  const std::string &formula;
  Arguments values;
  double expected = 0;
};

void measure(const FormulaFile &file) {
  const std::vector<Compiled *> inC = file.compileAsC();
  // Geometric means, in nanoseconds.
  std::map<std::string, double> mean;
  for (std::size_t i = 0; i < inC.size(); ++i) {
    const Contest contest(file, file.formulas[i], inC[i]);
    for (const auto &[name, time] : contest.times.nanoseconds)
      mean.try_emplace(name, 1).first->second *=
          std::pow(time, 1.0 / static_cast<double>(inC.size()));
  }
  std::printf("%s: %zu formulas, geometric means\n", file.name.c_str(), inC.size());
  for (const char *name :
       {"C", "pointer", "operator()", "fast", "quick", "interpreter", "muparser"})
    std::printf("  %-12s %8.2f ns %7.2fx the time of C %7.2fx as fast as muparser\n", name,
                mean[name], mean[name] / mean["C"], mean["muparser"] / mean[name]);
}

} // namespace

int main(int argc, char **argv) { // NOLINT(bugprone-exception-escape)
  benchmark::Initialize(&argc, argv);
  try {
    if (argc == 3 && argv[1] == std::string_view("--engines")) {
      measureEngines(argv[2]);
      return 0;
    }
    const bool isCurve = argc > 1 && argv[1] == std::string_view("--curve");
    if (argc == 1)
      throw Failure(
          "usage: rpn-bench [--curve] FILE.tsv... | --engines TEXT; bench/formulas has files");
    for (const char *path : std::span(argv, argc).subspan(isCurve ? 2 : 1))
      (isCurve ? measureCurve : measure)(FormulaFile(path));
    return 0;
  } catch (const std::exception &error) {
    (void)std::fprintf(stderr, "%s\n", error.what());
  } catch (const mu::ParserError &error) {
    (void)std::fprintf(stderr, "muparser: %s\n", error.GetMsg().c_str());
  }
  return 1;
}
