// What stands behind a Program: its module, and the engines that run it.
#pragma once

#include "Basic/Lazy.h"
#include "Engine/Pipeline.h"
#include "Engine/Signature.h"
#include "IR/Effects.h"
#include "Interp/Interpreter.h"
#include "JIT/Code.h"
#include "Runtime/Run.h"
#include "rpn/Program.h"

namespace rpn {

class Executable : public detail::Shortcut {
public:
  /// With a `function`, the top level is replaced by a call of it. Throws Error.
  Executable(const std::shared_ptr<const Input> &shared, std::string function);
  Executable(std::shared_ptr<const Input> shared, Module read);

  /// The module before any transform. It is read again rather than kept, to save memory.
  [[nodiscard]] Module reread() const { return readModule(*input, functionName); }

  /// Runs the top level on the engine that the options call for. Throws Error.
  void run(const Cell *arguments, Cell *resultCells) {
    if (!formula.run || hasCode.load(std::memory_order_relaxed))
      return runInFull(arguments, resultCells);
    countInterpretedCall();
    *resultCells = formula(arguments);
  }
  struct Kernel {
    rpn_kernel code;
    /// How many rows make a fair share of work. It does not depend on the engine.
    std::size_t chunkRows;
  };
  /// What is to run so many rows. Its context must be a KernelRun.
  Kernel kernelFor(std::size_t rows);
  /// Throws Error unless a call has the right numbers of arguments and results.
  void checkCounts(std::size_t argumentCount, std::size_t resultCount) const;
  /// The top level with the C ABI, compiled if it is not yet.
  void *checkedPointer(const CSignature &wanted);

  const std::shared_ptr<const Input> input;
  std::string functionName;
  Module module;
  Host host{input->source, input->options, module};
  EffectTable effects;
  std::vector<Variable> params;
  std::vector<Variable> results;
  /// Every parameter and the one result are floats.
  bool isAllFloat = false;

private:
  void bindExterns();
  [[nodiscard]] CodeRequest request() const;
  void compile();
  template <class Action>
  void unlessForbidden(Action compileSomething);
  /// Counts a call for Engine::Auto, and compiles once that pays.
  void countInterpretedCall() {
    // Threads may lose each other's counts, which only delays the switch. An atomic decrement would
    // cost as much as a small formula.
    const std::uint64_t left = callsUntilCompiling.load(std::memory_order_relaxed);
    if (left != 0)
      callsUntilCompiling.store(left - 1, std::memory_order_relaxed);
    if (left == 1) [[unlikely]]
      switchToCode();
  }
  void switchToCode();
  void runInFull(const Cell *arguments, Cell *resultCells);
  void *exported();
  bool shouldInterpret(std::size_t rows);

  std::optional<Run> sharedRun;
  PlainFormula formula;
  std::atomic<bool> hasCode = false;

  Lazy<Code> exportCode;
  Lazy<Code> entryCode;
  Lazy<Code> kernelCode;
  std::atomic<std::size_t> chunkRows = 0;
  std::atomic<std::uint64_t> rowsInterpreted = 0;
  std::atomic<rpn_entry *> entry = nullptr;
  /// Set before `entry`.
  bool entryNeedsRun = true;
  /// 0 if the program is to stay in the interpreter.
  std::atomic<std::uint64_t> callsUntilCompiling = 0;
  ForkSafeMutex switching;
};

struct KernelRun : Run {
  explicit KernelRun(const Executable &executable)
      : Run(executable.host), effects(executable.effects) {}
  const EffectTable &effects;
};

struct detail::ProgramAccess {
  static Program wrap(std::shared_ptr<Executable> executable) {
    return Program(std::move(executable));
  }
  static Executable &executableOf(const Program &program) {
    return static_cast<Executable &>(*program.state);
  }
};

} // namespace rpn
