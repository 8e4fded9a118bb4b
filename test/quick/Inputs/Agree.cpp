// Reads programs as test/differential/quick.py writes them, and holds the engines that need no LLVM
// to the interpreter: in scalar calls and over rows, errors and printing included.
#include "rpn/RPN.h"

#include <cmath>
#include <iostream>

using namespace rpn;

namespace {

/// Of the two parts of a number, each as wide as it can be.
using Bits = std::array<std::uint64_t, 2>;

struct Case {
  std::string text;
  Options options;
  std::vector<std::vector<Bits>> columns;
  std::size_t rows = 0;
};

bool read(Case &next) {
  bool wraps = false;
  int precision = 0;
  std::size_t params = 0;
  Limits &limits = next.options.limits;
  std::cin >> wraps >> next.options.checkFinite >> precision >> limits.callDepth >>
      limits.arrayBytes >> limits.steps >> params >> next.rows;
  next.options.overflow = wraps ? Overflow::Wrap : Overflow::Error;
  next.options.precision = precision == 32 ? Precision::Single : Precision::Double;
  next.options.math = Math::Strict;
  next.columns.assign(params, std::vector<Bits>(next.rows));
  for (auto &column : next.columns)
    for (auto &[first, second] : column)
      std::cin >> first >> second;
  return static_cast<bool>(std::getline(std::cin >> std::ws, next.text, '\0'));
}

Element elementOf(ValueType type) {
  const bool isComplex = type == ValueType::Complex || type == ValueType::Complex64;
  return type == ValueType::Int ? Element::Int64
         : isComplex            ? Element::Complex128
                                : Element::Float64;
}

Value valueOf(Bits bits, ValueType type) {
  const std::complex number(std::bit_cast<double>(bits[0]), std::bit_cast<double>(bits[1]));
  const Element element = elementOf(type);
  return element == Element::Int64     ? Value(static_cast<std::int64_t>(bits[0]))
         : element == Element::Float64 ? Value(number.real())
                                       : Value(number);
}

void callEachRow(const Program &program, const Case &given, std::string &log) {
  for (std::size_t row = 0; row < given.rows; ++row) {
    std::vector<Value> arguments;
    for (const Variable &param : program.params())
      arguments.push_back(valueOf(given.columns[arguments.size()][row], param.type));
    try {
      for (const Value &result : program.run(arguments))
        log += result.toString() + '\n';
    } catch (const Error &error) {
      log += error.what();
    }
  }
}

void mapAllRows(const Program &program, const Case &given, std::string &log) {
  const std::vector<std::ptrdiff_t> strides{sizeof(Bits)};
  std::vector<View> inputs;
  for (const Variable &param : program.params())
    inputs.emplace_back(given.columns[inputs.size()].data(), std::vector{given.rows}, strides,
                        elementOf(param.type));
  std::vector results(program.results().size(), std::vector<Bits>(given.rows));
  std::vector<OutView> outputs;
  for (const Variable &result : program.results())
    outputs.emplace_back(results[outputs.size()].data(), std::vector{given.rows}, strides,
                         elementOf(result.type));
  try {
    program.mapViews(inputs, outputs, 1);
  } catch (const Error &error) {
    log += error.what();
  }
  for (std::size_t i = 0; i < results.size(); ++i)
    for (const auto &bits : results[i])
      log += valueOf(bits, program.results()[i].type).toString() + '\n';
}

std::string transcript(const Case &given, Engine engine, int level) {
  std::string log;
  Options options = given.options;
  options.engine = engine;
  options.optLevel = level;
  options.print = [&](std::string_view line) { log += line; };
  const Program program = compile(given.text, options);
  callEachRow(program, given, log);
  mapAllRows(program, given, log);
  return log;
}

/// Our own routines round otherwise than the C library, but by little.
bool areRoutinesClose() {
  const std::vector<double> x{0.1, 0.25, 0.5, 0.9};
  std::vector<double> y(x.size());
  const Program program = compile("exp(x) + sin(x) * log(x) + x ^ 1.5 + atan2(x, 2) + gamma(x)");
  program.map({x}, y);
  return std::ranges::equal(x, y,
                            [&](double a, double b) { return std::abs(program(a) - b) < 1e-14; });
}

bool refusesWhatNeedsLLVM() {
  try {
    (void)compile("x").pointer<double(double)>();
  } catch (const Error &error) {
    return error.diagnostics().front().name == "NoLLVM";
  }
  return false;
}

} // namespace

int main() { // NOLINT(bugprone-exception-escape)
  std::size_t count = 0;
  std::size_t failures = areRoutinesClose() && refusesWhatNeedsLLVM() ? 0 : 1;
  for (Case each; read(each); ++count) {
    const std::string expected = transcript(each, Engine::Interpreter, 0);
    for (const auto &[engine, level] :
         {std::pair{Engine::Quick, 0}, {Engine::Quick, 2}, {Engine::Auto, 2}}) {
      if (const std::string actual = transcript(each, engine, level); actual != expected) {
        std::cout << each.text.substr(0, 4000) << "\n-- expected\n"
                  << expected << "-- got at -O" << level << '\n'
                  << actual;
        ++failures;
        break;
      }
    }
  }
  std::cout << count << " programs, " << failures << " failures\n";
  return count != 0 && failures == 0 ? 0 : 1;
}
