// The cache of a program's kernels: a plan for each layout of columns that calls have used, in the
// best tier that the layout has reached.
#pragma once

#include "Basic/Lazy.h"
#include "Engine/KernelPlan.h"
#include "Quick/Scalar/ScalarCode.h"

namespace rpn {

class Kernels {
public:
  explicit Kernels(const PreparedProgram &program)
      : program(program), math(program.options().math) {}
  Kernels(const Kernels &) = delete;
  Kernels &operator=(const Kernels &) = delete;
  ~Kernels();

  /// Gives the plan for a call of `rows` rows, which count towards making it hot. The plan lives as
  /// long as the program. With `isInPlace`, an output is also an input. Throws Error.
  const KernelPlan &choose(const KernelWish &wish, std::size_t rows, bool isInPlace);

  /// Whether the kernels run in lanes, and are made for the layout of each call.
  [[nodiscard]] bool canUseVectorRoutines() const;
  /// Call this on each stage of a program that spans rows, before the stage first runs. Other
  /// stages recompute some of its values, and must get the same bits.
  void agreeWithOtherStages(Math common);
  /// Whether this is a stage that has powers. A power takes another algorithm if its exponent is
  /// the same in all lanes, and in a stage that choice must not depend on how the rows happen to be
  /// cut and ordered.
  [[nodiscard]] bool hasPowersThatMustAgree() const { return powersMustAgree; }

private:
  struct Entry;

  [[nodiscard]] Entry *find(const KernelWish &wish, bool waitsForLLVM) const;
  Entry &add(const KernelWish &wish, bool waitsForLLVM);
  KernelPlan planQuickly(const KernelWish &wish);

  const PreparedProgram &program;
  Math math;
  bool powersMustAgree = false;
  /// The head of a linked list that only grows at the front, so that reading it takes no lock.
  std::atomic<Entry *> newest = nullptr;
  ForkSafeMutex compiling;
  Lazy<KernelPlan> interpreted;
  Lazy<quick::ScalarCode> rowCode;
};

} // namespace rpn
