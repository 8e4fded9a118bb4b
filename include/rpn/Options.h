// Everything that decides how a text is read, what it means and how it runs.
#pragma once

#include "rpn/Error.h"
#include "rpn/HostFunction.h"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rpn {

/// Auto chooses by the extension of Options::fileName, or else takes the syntax in which the text
/// is valid. It never chooses MuParser.
enum class Syntax { Auto, Postfix, Infix, IR, MuParser };

/// Quick makes machine code in microseconds. JIT makes better code in milliseconds, with LLVM. Auto
/// moves a program from Interpreter to Quick to JIT once it has run long enough to repay each move.
enum class Engine { Auto, Interpreter, JIT, Quick };

enum class Math { Strict, Standard, Fast };

enum class Overflow { Error, Wrap };

/// Single makes every `float` of a program a `float32`, and every `complex` a `complex64`.
enum class Precision { Double, Single };

/// Report passes warnings to Program::warnings() and Options::onWarning; the library prints
/// nothing. Error throws a warning as an rpn::Error.
enum class Warnings { Report, Error, Off };

/// Limits can only be lowered: a value above the default counts as the default. `steps` has no
/// limit by default, and takes any value.
struct Limits {
  std::uint64_t sourceBytes = std::uint64_t{256} << 20;
  std::uint64_t nodes = 50'000'000;
  /// The total size of the arrays that one call holds at a time.
  std::uint64_t arrayBytes = std::uint64_t{4} << 30;
  std::uint64_t callDepth = 20'000;
  /// Loop iterations and function calls in one call of the program. 0 sets no bound.
  std::uint64_t steps = 0;
};

/// Meant for designated initialisers, which must follow the order of the fields:
/// `{.params = {"x"}, .math = Math::Fast}`.
struct Options {
  /// Declares the parameters and their order: "x", or "n:int".
  std::vector<std::string> params{};
  Syntax syntax = Syntax::Auto;
  Engine engine = Engine::Auto;
  /// The optimisation level, from 0 to 3.
  int optLevel = 2;
  Math math = Math::Standard;
  Overflow overflow = Overflow::Error;
  /// Makes it an error for an operation to give an infinity or NaN.
  bool checkFinite = false;
  /// Lists of parameters to differentiate by, such as `{{"x", "y"}}`. Each list in turn appends the
  /// derivatives of all results so far, so a second list gives second derivatives.
  std::vector<std::vector<std::string>> gradients{};
  Limits limits{};
  /// Lets a debugger follow machine code by source line, and at -O0 see the variables.
  bool debugInfo = false;
  /// Gives JIT functions their names in `perf`, through the file /tmp/perf-PID.map.
  bool perfMap = false;
  /// The name that diagnostics give the source text.
  std::string fileName = "<expr>";
  /// The implementations of the program's `extern fn` declarations. A program can reach no outside
  /// code but these and what `findFunction` returns.
  std::vector<HostFunction> functions{};
  /// Receives each printed line with its newline. By default lines go to stdout.
  std::function<void(std::string_view line)> print{};
  /// Called now and then during a long call, on the calling thread. Throw to stop the program.
  std::function<void()> poll{};
  /// Receives a line for each node as it runs. The program is then interpreted, as at -O0.
  std::function<void(std::string_view line)> trace{};
  /// Receives the duration of each phase of compilation, on the thread that made the call. Phases
  /// that ran in the background are reported by a later call, once they have all finished.
  std::function<void(std::string_view phase, double seconds)> onPhase{};
  Warnings warnings = Warnings::Report;
  /// Receives each warning, on the thread that made the call. Warnings about the text come as it is
  /// parsed. Others are about data, such as an int that a float parameter cannot hold. Throw to
  /// stop.
  std::function<void(const Diagnostic &warning)> onWarning{};
  Precision precision = Precision::Double;
  /// Receives the IR as text after each pass that runs. Pass names and nodes may change in any
  /// release.
  std::function<void(std::string_view pass, std::string_view ir)> onPass{};
  /// Called during compilation for each `extern fn` that the program can reach and `functions`
  /// lacks, with the types that the program declares. Return nullopt to get the usual error for a
  /// missing function.
  std::function<std::optional<HostFunction>(const std::string &name, std::vector<ValueType> params,
                                            ValueType result)>
      findFunction{};
};

} // namespace rpn
