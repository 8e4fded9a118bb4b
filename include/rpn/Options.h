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

/// Auto goes by the file name's ending, or else takes the spelling in which the text is valid. It
/// never chooses MuParser.
enum class Syntax { Auto, Postfix, Infix, IR, MuParser };

/// Quick makes machine code in microseconds, and JIT better code in milliseconds, with LLVM. Auto
/// moves a program from each to the next as that pays.
enum class Engine { Auto, Interpreter, JIT, Quick };

enum class Math { Strict, Standard, Fast };

enum class Overflow { Error, Wrap };

/// Single makes every `float` of a program a `float32`, and every `complex` a `complex64`.
enum class Precision { Double, Single };

/// Report goes through Program::warnings() and Options::onWarning; the library prints nothing.
/// Error throws the warning as an rpn::Error.
enum class Warnings { Report, Error, Off };

/// Each limit can be lowered. A value above the default counts as the default.
struct Limits {
  std::uint64_t sourceBytes = std::uint64_t{256} << 20;
  std::uint64_t nodes = 50'000'000;
  /// Of all the arrays that one call holds at a time.
  std::uint64_t arrayBytes = std::uint64_t{4} << 30;
  std::uint64_t callDepth = 20'000;
  /// Loop iterations and function calls in one call of the program. 0 sets no bound.
  std::uint64_t steps = 0;
};

/// Name the fields in an initializer, in this order: `{.params = {"x"}, .math = Math::Fast}`.
struct Options {
  /// Declares the parameters and their order: "x", or "n:int".
  std::vector<std::string> params{};
  Syntax syntax = Syntax::Auto;
  Engine engine = Engine::Auto;
  /// 0 to 3.
  int optLevel = 2;
  Math math = Math::Standard;
  Overflow overflow = Overflow::Error;
  /// Makes it an error for an operation to give an infinity or NaN.
  bool checkFinite = false;
  /// Each list adds to the results their derivatives by those parameters: `{{"x", "y"}}`.
  std::vector<std::vector<std::string>> gradients{};
  Limits limits{};
  /// Lets a debugger follow machine code by source line, and at -O0 see the variables.
  bool debugInfo = false;
  /// Gives JIT functions their names in `perf`, through the file /tmp/perf-PID.map.
  bool perfMap = false;
  /// What diagnostics call the text.
  std::string fileName = "<expr>";
  /// With `findFunction`, the only outside code that a program can reach.
  std::vector<HostFunction> functions{};
  /// Receives each printed line with its newline. By default lines go to stdout.
  std::function<void(std::string_view line)> print{};
  /// Called every so often during a long run, on the thread that made the call. Throw to stop the
  /// run.
  std::function<void()> poll{};
  /// Receives a line for each node as it runs. The program is then interpreted, as at -O0.
  std::function<void(std::string_view line)> trace{};
  /// Told how long each phase of compilation took, on the thread that made the call. Those in the
  /// background are told by a later call, once all are over.
  std::function<void(std::string_view phase, double seconds)> onPhase{};
  Warnings warnings = Warnings::Report;
  /// Receives each warning, on the thread that made the call: those about the text as it is read,
  /// and those about data, such as an int that a float parameter cannot hold. Throw to stop.
  std::function<void(const Diagnostic &warning)> onWarning{};
  Precision precision = Precision::Double;
  /// Receives the IR as text after each pass that runs. Pass names and nodes may change in any
  /// release.
  std::function<void(std::string_view pass, std::string_view ir)> onPass{};
  /// Asked at compilation for each `extern fn` that the program can reach and `functions` lacks,
  /// with the types that the program declares. Giving nothing makes the usual error.
  std::function<std::optional<HostFunction>(const std::string &name, std::vector<ValueType> params,
                                            ValueType result)>
      findFunction{};
};

} // namespace rpn
