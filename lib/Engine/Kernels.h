// What runs a program over rows: a plan for each layout of columns that calls have had, in the best
// tier that it has reached.
#pragma once

#include "Basic/Lazy.h"
#include "Engine/KernelPlan.h"
#include "Quick/Scalar/ScalarCode.h"

namespace rpn {

class Kernels {
public:
  explicit Kernels(const PreparedProgram &program) : program(program) {}
  Kernels(const Kernels &) = delete;
  Kernels &operator=(const Kernels &) = delete;
  ~Kernels();

  /// The plan for so many rows. It lives as long as the program. With `isInPlace`, an output is
  /// also an input. Throws Error.
  const KernelPlan &choose(const KernelWish &wish, std::size_t rows, bool isInPlace);

private:
  struct Entry;

  [[nodiscard]] Entry *find(const KernelWish &wish, bool waitsForLLVM) const;
  Entry &add(const KernelWish &wish, bool waitsForLLVM);
  KernelPlan planQuickly(const KernelWish &wish);

  const PreparedProgram &program;
  /// A list that only grows, at its head, so that reading it takes no lock.
  std::atomic<Entry *> newest = nullptr;
  ForkSafeMutex compiling;
  Lazy<KernelPlan> interpreted;
  Lazy<quick::ScalarCode> rowCode;
};

} // namespace rpn
