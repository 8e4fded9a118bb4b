// What runs a program over rows: vector code for each layout of columns that calls have had, or the
// interpreter in the shape of a kernel.
#pragma once

#include "Basic/Lazy.h"
#include "Driver/Code.h"
#include "Engine/Tiers.h"

namespace rpn {

/// What a call would like its kernel to be.
struct KernelWish {
  KernelStyle style;
  /// The runs of a tile are joined into one, so a value that varies by run varies by row.
  bool joinsRuns = false;
  std::span<const PortLayout> ports;
};

/// A kernel, and the layout that it has. Its context must be a KernelRun.
struct Stage {
  rpn_kernel kernel{};
  KernelLayout layout;
  /// For an early stage, the direction in which it runs, and the temporaries that it gives.
  Variation variation = Variation::Both;
  std::vector<std::size_t> gives{};
  std::optional<Code> code{};
};

/// The inputs of each stage are the program's parameters, and then the temporaries.
struct KernelPlan {
  std::vector<Stage> early;
  /// It may have the plain layout in place of the one wished for, and may lack the fold.
  Stage main;
  std::size_t temporaryCount = 0;
  /// Some stage has routines that need it.
  bool roundsToNearest = false;
};

class Kernels {
public:
  explicit Kernels(const PreparedProgram &program) : program(program) {}
  Kernels(const Kernels &) = delete;
  Kernels &operator=(const Kernels &) = delete;
  ~Kernels();

  /// The plan for so many rows, compiled now if that pays. It lives as long as the program. Throws
  /// Error.
  const KernelPlan &choose(const KernelWish &wish, std::size_t rows);

private:
  struct Entry;

  [[nodiscard]] const KernelPlan *find(const KernelWish &wish) const;
  const KernelPlan &compile(const KernelWish &wish);

  const PreparedProgram &program;
  RowBudget budget;
  /// A list that only grows, at its head, so that reading it takes no lock.
  std::atomic<const Entry *> newest = nullptr;
  ForkSafeMutex compiling;
  Lazy<KernelPlan> interpreted;
};

struct KernelRun : Run {
  explicit KernelRun(const PreparedProgram &program)
      : Run(program.host), effects(program.effects) {}
  const EffectTable &effects;
};

} // namespace rpn
