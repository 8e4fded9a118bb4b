// Reverse mode through loops, arrays and calls. Each function gets three more:
//
//   counting    runs it, with its prints and errors, and finds how long the tapes must be
//   recording   runs it again, and pushes a record for each basic block that has active nodes
//   replaying   pops the records, and takes each block's nodes from the last to the first
//
// A record is the block's partial derivatives on a tape of floats, and the places of its elements
// and its own number on a tape of ints. So the replay follows the tape, and not the conditions. For
// `for i in 0..n { s += x[i]^2; }`:
//
//   recording, in each round    push 2 * x[i];  push (base of x) + i;  push 1
//   replaying block 1           pop p, k;  adjoints[k] += (adjoint of s) * p
//
// Adjoints of numbers are values and variables of the replaying function. Those of elements are in
// one vector, where each live array has a stretch from its base on. An array's stretch is zero
// again once the replay has passed the node that made it, so the stretches are used as a stack.
#pragma once

#include "Derive/Derivation.h"
#include "IR/NodeBuilder.h"

namespace rpn::tape {

/// The derivative of a node by one operand.
struct Partial {
  enum class Kind : std::uint8_t { Zero, Constant, Recorded };

  Kind kind = Kind::Zero;
  double constant = 0;
  /// Among the floats of the record.
  std::size_t position = 0;
};

/// A node that the replay must see.
struct Entry {
  NodeId node;
  std::array<Partial, 3> partials{};
  /// Among the ints of the record: the place of an element, or the base and length of a new array.
  std::size_t firstInt = 0;
};

/// A basic block, but a call that has records of its own starts a new one. Its number on the tape
/// is one more than its position, and 0 stands for the start of a call.
struct Block {
  NodeId first;
  std::vector<Entry> entries{};
  std::size_t floatCount = 0;
  /// With the number.
  std::size_t intCount = 1;
};

enum class Pass : std::uint8_t { Counting, Recording, Replaying };

/// The functions that have the three passes, and their ids.
class Functions {
public:
  explicit Functions(Derivation &derivation);

  /// Whether this call goes to the callee's own passes, rather than to the callee.
  [[nodiscard]] bool isFollowed(FunctionId caller, NodeId call) const;
  [[nodiscard]] FunctionId idOf(FunctionId function, Pass pass) const;
  /// The positions of the parameters that are active numbers.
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
  NodeId floats;
  NodeId ints;
  NodeId floatCount;
  NodeId intCount;
  NodeId adjointCount;
  /// One for each parameter, and then one for each result. Only float arrays have a base.
  std::vector<NodeId> bases;
  std::vector<NodeId> results;
};

/// After its own parameters, each of the first two passes takes the base of each float array among
/// them, the first free base, three counts, and if it records the two tapes. After its own results
/// it gives the counts: of the floats, of the ints, and of the adjoints that are needed at once.
///
/// The top level counts without giving its own results. It records in the function that replaces
/// it, which ends as addDerivatives() says.
Function makeRecorder(const Functions &functions, FunctionId id, Pass pass,
                      std::vector<Block> &blocks);

/// It takes the two tapes, the vector of adjoints, the counts of floats and ints on the tapes, and
/// an adjoint for each result. It gives the two counts that are left, and the adjoint of each of
/// Functions::activeNumbers().
Function makeReplayer(const Functions &functions, FunctionId id, std::span<const Block> blocks);
std::vector<Port> resultsOfReplayer(const Functions &functions, FunctionId id);

/// The ports of the results of the top level, and of their derivatives.
std::vector<Port> resultsOfGradient(const Functions &functions);
/// Replays the top level for each number that it gives, and gives the derivatives.
std::vector<NodeId> addDerivatives(NodeBuilder &builder, const Functions &functions,
                                   const Recording &recording);

} // namespace rpn::tape
