// Calls of a program with one value for each parameter.
//
// One atomic, `path`, says how the next call runs. It starts as one of the interpreter's two paths,
// and changes once, to Direct, Entry or GuardedEntry as suits the program. Quick code and LLVM's
// share that path, and differ only in the address that it calls. The exception is a program with
// loops or recursion that cannot be Direct, whose quick code has the path Metered. Each address is
// stored before the path that leads to it, and no code is freed before the program is, so a call
// takes no lock.
#pragma once

#include "Basic/Lazy.h"
#include "Driver/Code.h"
#include "Engine/Background.h"
#include "Engine/Tiers.h"
#include "Interp/Interpreter.h"
#include "Quick/Scalar/ScalarCode.h"
#include "rpn/Program.h"

namespace rpn {

class ScalarCalls {
public:
  /// Whether there will be any scalar calls. If not, nothing is compiled for them.
  enum class Expected : bool { No, Yes };

  /// Points `shortcut` at the code once the program reaches Path::Direct. Throws Error.
  ScalarCalls(const PreparedProgram &program, detail::Shortcut &shortcut, Expected expected);

  /// Runs the top level, with a cell for each of its ports. Throws Error.
  void run(const Cell *arguments, Cell *results) {
    const Path now = path.load(std::memory_order_acquire);
    if (now != Path::Formula || counter.countdown.tick())
      return runOn(now, arguments, results);
    *results = formula(arguments);
  }

  /// The top level as a function with the C ABI. LLVM compiles it on first use.
  void *cFunction();

private:
  enum class Path : std::uint8_t {
    /// Interpreted as a PlainFormula.
    Formula,
    Interpreter,
    /// A C function of doubles that cannot fail; see DirectCall.h.
    Direct,
    /// An rpn_entry that needs no context.
    Entry,
    /// An rpn_entry that may fail, or call the host.
    GuardedEntry,
    /// A quick rpn_entry that counts its work; see Runtime/Takeover.h.
    Metered,
  };

  /// What direct quick code hands to countHasRunOut().
  struct Counter {
    CallCountdown countdown;
    ScalarCalls *owner;
  };

  template <class... Doubles>
  static double countHasRunOut(Counter *counter, Doubles... arguments);
  static std::int64_t countPortion(void *counter) noexcept;
  void runOn(Path chosen, const Cell *arguments, Cell *results);
  void runMetered(const Cell *arguments, Cell *results);
  void runAgain(Takeover &takeover, const Cell *arguments, Cell *results);
  [[nodiscard]] Path pathOfCode() const;
  void install(Path next, void *code);
  void compileQuickly();
  void compileWithLLVM();
  void advance();
  [[nodiscard]] BackgroundCode::Make prepareHotCode() const;
  void takeHotCode();

  std::atomic<Path> path = Path::Interpreter;
  Counter counter{{}, this};
  PlainFormula formula;
  std::atomic<rpn_entry *> entry = nullptr;
  const PreparedProgram &program;
  detail::Shortcut &shortcut;
  std::optional<Execution> formulaExecution;
  Lazy<quick::ScalarCode> quickCode;
  Lazy<Code> cFunctionCode;
  /// LLVM's code for a program that starts in that tier, unless `cFunctionCode` serves its calls.
  Lazy<Code> firstCode;
  BackgroundCode hotCode{program, [this] { return prepareHotCode(); }};
  ForkSafeMutex switching;
};

} // namespace rpn
