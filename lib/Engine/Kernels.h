// What runs a program over rows: a plan for each layout of columns that calls have had, in the best
// tier that it has reached.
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

  /// The plan for so many rows. It lives as long as the program. With `isInPlace`, an output is
  /// also an input. Throws Error.
  const KernelPlan &choose(const KernelWish &wish, std::size_t rows, bool isInPlace);

  /// Whether the kernels run in lanes, and are made for the layout of each call.
  [[nodiscard]] bool canUseVectorRoutines() const;
  /// For a stage of a program that spans rows, before its first call. Other stages compute some of
  /// its values again, and must get the same bits.
  void agreeWithOtherStages(Math common);
  /// A power is computed another way if its exponent is the same in all lanes. If this holds, that
  /// must not depend on how the stage's rows happen to be cut and ordered.
  [[nodiscard]] bool hasPowersThatMustAgree() const { return powersMustAgree; }

private:
  struct Entry;

  [[nodiscard]] Entry *find(const KernelWish &wish, bool waitsForLLVM) const;
  Entry &add(const KernelWish &wish, bool waitsForLLVM);
  KernelPlan planQuickly(const KernelWish &wish);

  const PreparedProgram &program;
  Math math;
  bool powersMustAgree = false;
  /// A list that only grows, at its head, so that reading it takes no lock.
  std::atomic<Entry *> newest = nullptr;
  ForkSafeMutex compiling;
  Lazy<KernelPlan> interpreted;
  Lazy<quick::ScalarCode> rowCode;
};

} // namespace rpn
