// What each function can do, itself or through its callees.
#pragma once

#include "IR/Module.h"

namespace rpn {

struct Effects {
  /// The function can raise a run-time error. This is known only once the module is lowered.
  bool fails = false;
  /// The function prints or calls an impure extern, so the order of its executions is visible.
  bool isObservable = false;
  bool callsExterns = false;
  /// The function prints, or calls an extern that is not native.
  bool callsHost = false;
  /// The function allocates, changes or frees an array.
  bool writesArrays = false;
  bool loops = false;
  /// The function has a loop that is not proven to end.
  bool loopsFreely = false;
  bool callsLibrary = false;
  /// The function itself has a float32 or an array of them. Callers do not inherit this.
  bool hasFloat32 = false;
  /// The function is recursive, or heads a long chain of calls. Only calls of such functions count
  /// towards the call depth limit, which spares small helpers the check.
  bool isDeep = false;
  /// The top level can reach the function.
  bool isReachable = false;
  /// The most cells that the stack frames of a call may hold at once, up to the next stack check.
  std::uint64_t frameCells = 0;

  /// Stack space for one cell, and for the temporaries that a compiler may keep beside it.
  static constexpr std::uint64_t stackBytesPerCell = 32;
  /// Frames of up to this many cells are like those of any C function, and need no stack check.
  static constexpr std::uint64_t mostUncheckedCells = 1024;

  /// The stack space that the runtime must find before the function starts; 0 if any will do.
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

/// Whether every function but the top level is an extern. Such a formula needs no search of the
/// call graph, which would take a good part of the time to its first result.
bool callsOnlyExterns(const Module &module);

/// The number of nodes in the top level and the functions that it reaches.
std::size_t countReachableNodes(const Module &module, const EffectTable &effects);

/// The functions that the top level reaches, each after its callees. Recursive functions and all
/// that reach them are left out, so the top level is last unless the program is recursive.
std::vector<FunctionId> listCalleesFirst(const Module &module);

/// The functions that `roots` can reach, themselves included.
IndexVector<FunctionId, bool> findReachable(const Module &module, std::vector<FunctionId> roots);

} // namespace rpn
