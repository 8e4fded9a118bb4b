// Calls of a program with one value for each parameter.
//
// One atomic, `path`, says how the next call runs. It starts on one of the interpreter's two paths,
// and moves once, to one of the three that lead to machine code. The code is stored before the path
// that leads to it, so a call takes no lock.
#pragma once

#include "Basic/Lazy.h"
#include "Driver/Code.h"
#include "Engine/Tiers.h"
#include "Interp/Interpreter.h"
#include "rpn/Program.h"

namespace rpn {

class ScalarCalls {
public:
  /// Opens `shortcut` if the program reaches Path::Direct. Throws Error.
  ScalarCalls(const PreparedProgram &program, detail::Shortcut &shortcut);

  /// Runs the top level, with a cell for each of its ports. Throws Error.
  void run(const Cell *arguments, Cell *results) {
    const Path now = path.load(std::memory_order_acquire);
    if (now != Path::Formula)
      return runOn(now, arguments, results);
    runFormula(arguments, results);
  }

  /// The top level with the C ABI, compiled if it is not yet.
  void *cFunction();

private:
  enum class Path : std::uint8_t {
    /// Interpreted as a PlainFormula.
    Formula,
    Interpreter,
    /// The C function, which takes doubles, gives one, and cannot fail.
    Direct,
    /// An rpn_entry that needs no context.
    Entry,
    /// An rpn_entry that may fail, or call the host.
    GuardedEntry,
  };

  void runFormula(const Cell *arguments, Cell *results) {
    countInterpretedCall();
    *results = formula(arguments);
  }
  void countInterpretedCall() {
    if (countdown.tick()) [[unlikely]]
      switchToCode();
  }
  void runOn(Path chosen, const Cell *arguments, Cell *results);
  void compile();
  void switchToCode();

  std::atomic<Path> path = Path::Interpreter;
  CallCountdown countdown;
  PlainFormula formula;
  rpn_entry *entry = nullptr;

  const PreparedProgram &program;
  detail::Shortcut &shortcut;
  std::optional<Run> formulaRun;
  Lazy<Code> cFunctionCode;
  Lazy<Code> entryCode;
  ForkSafeMutex switching;
};

} // namespace rpn
