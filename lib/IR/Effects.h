// What each function can do, itself or through its callees.
#pragma once

#include "IR/Module.h"

namespace rpn {

struct Effects {
  /// Can raise a run-time error. Known only once the module is lowered.
  bool fails = false;
  /// Prints or calls an extern that is not pure, so that the order of runs shows.
  bool isObservable = false;
  bool callsExterns = false;
  /// Prints, or calls an extern that is not native.
  bool callsHost = false;
  /// Makes or changes an array.
  bool writesArrays = false;
  bool loops = false;
  /// Has a loop that is not proven to end.
  bool loopsFreely = false;
  bool callsLibrary = false;
  /// The function itself has a float32 or an array of them. Callers do not inherit this.
  bool hasFloat32 = false;
  /// Is recursive, or heads a long chain of calls. Only calls of such functions count towards the
  /// limit on depth, which spares small helpers the check.
  bool isDeep = false;
  /// Can be reached from the top level.
  bool isReachable = false;
  /// How many values the frames of a call may hold at once, up to its next check of the stack.
  std::uint64_t frameCells = 0;

  /// Room for a cell, and for the temporaries that a compiler may keep beside it.
  static constexpr std::uint64_t stackBytesPerCell = 32;
  /// Frames of up to so many cells are like those of any C function, and go unchecked.
  static constexpr std::uint64_t mostUncheckedCells = 1024;

  /// The stack that the runtime must find before the function starts; 0 if any stack will do.
  [[nodiscard]] std::uint64_t stackBytes() const {
    return isDeep || frameCells > mostUncheckedCells ? frameCells * stackBytesPerCell : 0;
  }
  [[nodiscard]] bool mayRunLong() const { return loops || isDeep; }
  /// Whether the function needs the run-time context.
  [[nodiscard]] bool needsContext() const {
    return fails || callsHost || writesArrays || stackBytes() != 0;
  }
};

using EffectTable = IndexVector<FunctionId, Effects>;

EffectTable findEffects(const Module &module);

/// Whether every function but the top level is an extern. Such a formula has no call graph to
/// search, which would take a good part of the time to its first result.
bool callsOnlyExterns(const Module &module);

/// The size of the functions that the top level reaches, itself included.
std::size_t countReachableNodes(const Module &module, const EffectTable &effects);

/// The functions that the top level reaches, each after all that it calls. Those that are recursive
/// or call such are left out, so the top level is last unless the program is recursive.
std::vector<FunctionId> listCalleesFirst(const Module &module);

/// The functions that `roots` can reach, themselves included.
IndexVector<FunctionId, bool> findReachable(const Module &module, std::vector<FunctionId> roots);

} // namespace rpn
