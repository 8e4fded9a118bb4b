// Reverse mode through loops, arrays and calls. Each function involved gets three versions:
//
//   counting    runs it, with its prints and errors, and finds how long the tape must be
//   recording   runs it again, and pushes a record for each basic block that has active nodes
//   replaying   pops the records, and takes each block's entries from the last to the first
//
// The adjoints of numbers are values and variables of the replaying function. The adjoints of array
// elements are all in one vector. Each live array has a range of it, which starts at the array's
// *base*, and an element's index in it is the element's *place*. An array's range is zero again
// once the replay has passed the node that made the array, so ranges are allocated as on a stack.
//
// A record holds the block's partials, the places of the elements that it accesses, and last the
// block's number, all as floats. So the replay follows the tape, and evaluates no condition of the
// program. For `for i in 0..n { s += x[i]^2; }`:
//
//   recording, in each round    push (base of x) + i;  push 2 * x[i];  push 1
//   replaying block 1           pop k, p;  adjoints[k] += (adjoint of s) * p
#pragma once

#include "Derive/Derivation.h"
#include "IR/NodeBuilder.h"

namespace rpn::tape {

/// The derivative of a node by one that it is computed from.
struct Partial {
  NodeId by;
  /// The derivative is `factor` times the float at this position of the record, or without a
  /// position just `factor`.
  std::optional<std::size_t> position;
  double factor = 1;
};

/// A node that the replay must see.
struct Entry {
  NodeId node;
  std::vector<Partial> partials{};
  /// Where the entry's numbers are in the record. An access has one, which plus `offset` is the
  /// element's place. A new array has two: its base and its length.
  std::size_t position = 0;
  std::int64_t offset = 0;
};

/// A basic block, except that a followed call, which pushes records too, also starts a new one. Its
/// number on the tape is its index plus 1. The number 0 marks the start of a call.
struct Block {
  NodeId first;
  std::vector<Entry> entries{};
  /// Of its record.
  std::size_t size = 0;
};

enum class Pass : std::uint8_t { Counting, Recording, Replaying };

/// The functions that get the three versions, and the ids of those versions.
class Functions {
public:
  explicit Functions(Derivation &derivation);

  /// Whether this call goes to a version of the callee, rather than to the callee itself.
  [[nodiscard]] bool isFollowed(FunctionId caller, NodeId call) const;
  [[nodiscard]] FunctionId idOf(FunctionId function, Pass pass) const;
  /// The positions of the active parameters that are not arrays.
  [[nodiscard]] std::vector<std::size_t> activeNumbers(FunctionId function) const;

  Derivation &derivation;
  /// The top level comes first.
  std::vector<FunctionId> all;

private:
  IndexVector<FunctionId, bool> prints;
  IndexVector<FunctionId, std::size_t> positions;
};

/// What is known once the top level has been recorded, as nodes of its new function.
struct Recording {
  NodeId tape;
  NodeId size;
  NodeId adjointCount;
  /// One for each parameter, and then one for each result. Only float arrays have a base.
  std::vector<NodeId> bases;
  std::vector<NodeId> results;
};

/// Makes the counting or the recording version of a function. Both keep two counts: the floats on
/// the tape, and the length that the vector of adjoints needs. After the original parameters, they
/// take the base of each float array among them, the first free base, the two counts, and for
/// recording the tape. After the original results, they give the updated counts.
///
/// The top level differs. Its counting version gives only the counts. Its recording version
/// replaces it, keeps its parameters, and ends with the nodes of addDerivatives().
Function makeRecorder(const Functions &functions, FunctionId id, Pass pass,
                      std::vector<Block> &blocks);

/// Makes the replaying version of a function. That takes the tape, the vector of adjoints, the
/// count of floats on the tape, and an adjoint for each result. It gives the count of floats that
/// are left, and the adjoint of each of activeNumbers().
Function makeReplayer(const Functions &functions, FunctionId id, std::span<const Block> blocks);
std::vector<Port> resultsOfReplayer(const Functions &functions, FunctionId id);

/// The ports of the results of the top level, and of their derivatives.
std::vector<Port> resultsOfGradient(const Functions &functions);
/// Adds a replay of the top level for each number among its results, and gives the derivatives.
std::vector<NodeId> addDerivatives(NodeBuilder &builder, const Functions &functions,
                                   const Recording &recording);

} // namespace rpn::tape
