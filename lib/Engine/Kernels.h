// What runs a program over rows: vector code, or the interpreter in the shape of a kernel.
#pragma once

#include "Basic/Lazy.h"
#include "Engine/Tiers.h"
#include "JIT/Code.h"

namespace rpn {

class Kernels {
public:
  explicit Kernels(const PreparedProgram &program) : program(program) {}

  /// The kernel for so many rows, compiled now if that pays. Its context must be a KernelRun.
  /// Throws Error.
  rpn_kernel choose(std::size_t rows);

private:
  const PreparedProgram &program;
  RowBudget budget;
  Lazy<Code> code;
};

struct KernelRun : Run {
  explicit KernelRun(const PreparedProgram &program)
      : Run(program.host), effects(program.effects) {}
  const EffectTable &effects;
};

} // namespace rpn
