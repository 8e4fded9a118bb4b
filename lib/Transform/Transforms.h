// Passes from nodes to nodes. Each takes time linear in the number of nodes, and returns false only
// if it has left the module as it was. Passes/Passes.def says what each needs of its module.
#pragma once

#include "IR/Module.h"
#include "rpn/Options.h"

namespace rpn {

/// Frees the nodes of every function that neither the top level nor `exports` reach, which spares
/// later passes the work. Their signatures stay, as do all FunctionIds.
bool dropUnreachable(Module &module, std::span<const FunctionId> exports);

/// Inlines each built-in that Ops.def defines by a formula. Throws Error past `nodeLimit` nodes.
bool expandFormulas(Module &module, std::uint64_t nodeLimit);

/// Replaces complex numbers by pairs of reals. Throws Error if the module grows past the limit.
bool splitComplex(Module &module, std::uint64_t nodeLimit);
bool usesComplex(const Module &module);

/// Replaces the top level's array parameter `name` by `length` scalar parameters, `name[0]` and so
/// on. Throws Error if there is no such parameter, or if `length` is 0.
bool spreadParam(Module &module, std::string_view name, std::size_t length);

/// Gives each node that spans rows the value that it has in a call of one row.
bool collapseRows(Module &module);

/// Turns each array literal into a ConstantArray if its elements are constant and nothing writes to
/// it, and otherwise into a NewArray.
bool lowerArrayLiterals(Module &module);

/// How arrays are passed between the top level and its caller.
enum class ArrayPassing : std::uint8_t {
  /// Each array is a handle. The caller frees the arrays among the results.
  Handles,
  /// Each array is a pointer and a length, as for any other function. An array result is copied
  /// into an extra parameter, which must have the same length.
  Pointers,
};
bool lowerArrayPorts(Module &module, ArrayPassing passing);

/// Gives innermost counted loops a second version without bounds checks, which runs if a test ahead
/// of the loop shows that they cannot fail. No result or error changes. With `batchesSteps` that
/// version has one Step for all its rounds, which is valid only if there is no step limit.
bool versionLoops(Module &module, bool batchesSteps);

/// Spells out what the IR leaves implicit, so that no back end has to: Release where an array's
/// life ends, a FailIf for each run-time check, and with `countsSteps` a Step for each loop
/// iteration and call. Every back end needs its module lowered.
bool lower(Module &module, const Limits &limits, bool countsSteps);

/// Folds constants, shares equal subexpressions and removes dead nodes, names and blocks, in place.
/// No result or error changes.
bool simplify(Module &module);

/// Whether the only result of the top level is an int or a float32.
bool hasNarrowResult(const Module &module);
/// Converts such a result to a float.
bool widenResult(Module &module);

struct OutlineLimits {
  /// A function of at most this many nodes stays whole.
  std::size_t largestFunction = 3000;
  std::size_t pieceSize = 750;
  std::size_t mostStackSlots = 512;

  /// The defaults, unless RPN_PIECE_SIZE in the environment asks for a stress test.
  static const OutlineLimits &current();
};

bool needsOutlining(const Module &module);
/// Cuts each large function into pieces, because LLVM's time grows faster than a function's size.
/// Afterwards the module is for CodeGen only.
bool outline(Module &module);

} // namespace rpn
