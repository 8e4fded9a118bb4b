// Reverse mode through loops, arrays and calls. Each function gets three more:
//
//   counting    runs it, with its prints and errors, and finds how long the tape must be
//   recording   runs it again, and pushes a record for each basic block that has active nodes
//   replaying   pops the records, and takes each block's entries from the last to the first
//
// A record has the block's partial derivatives, the places of its elements, and last its own
// number, all as floats. So the replay follows the tape, and not the conditions. For `for i in 0..n
// { s += x[i]^2; }`:
//
//   recording, in each round    push (base of x) + i;  push 2 * x[i];  push 1
//   replaying block 1           pop k, p;  adjoints[k] += (adjoint of s) * p
//
// Adjoints of numbers are values and variables of the replaying function. Those of elements are in
// one vector, where each live array has a stretch from its base on. An array's stretch is zero
// again once the replay has passed the node that made it, so the stretches are used as a stack.
#pragma once

#include "Derive/Derivation.h"
#include "IR/NodeBuilder.h"

namespace rpn::tape {

/// The derivative of a node by one that it is computed from.
struct Partial {
  NodeId by;
  /// In the record, if it is not just `factor`.
  std::optional<std::size_t> position;
  double factor = 1;
};

/// A node that the replay must see.
struct Entry {
  NodeId node;
  std::vector<Partial> partials{};
  /// In the record: the place of an element but for `offset`, or a new array's base and length.
  std::size_t position = 0;
  std::int64_t offset = 0;
};

/// A basic block, but a call that has records of its own starts a new one. Its number on the tape
/// is one more than its position, and 0 stands for the start of a call.
struct Block {
  NodeId first;
  std::vector<Entry> entries{};
  /// Of its record.
  std::size_t size = 0;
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
  NodeId tape;
  NodeId size;
  NodeId adjointCount;
  /// One for each parameter, and then one for each result. Only float arrays have a base.
  std::vector<NodeId> bases;
  std::vector<NodeId> results;
};

/// After its own parameters, each of the first two passes takes the base of each float array among
/// them, the first free base, two counts, and if it records the tape. After its own results it
/// gives the counts: of the floats on the tape, and of the adjoints that are needed at once.
///
/// The top level counts without giving its own results. It records in the function that replaces
/// it, which ends as addDerivatives() says.
Function makeRecorder(const Functions &functions, FunctionId id, Pass pass,
                      std::vector<Block> &blocks);

/// It takes the tape, the vector of adjoints, the count of floats on the tape, and an adjoint for
/// each result. It gives the count that is left, and the adjoint of each of activeNumbers().
Function makeReplayer(const Functions &functions, FunctionId id, std::span<const Block> blocks);
std::vector<Port> resultsOfReplayer(const Functions &functions, FunctionId id);

/// The ports of the results of the top level, and of their derivatives.
std::vector<Port> resultsOfGradient(const Functions &functions);
/// Replays the top level for each number that it gives, and gives the derivatives.
std::vector<NodeId> addDerivatives(NodeBuilder &builder, const Functions &functions,
                                   const Recording &recording);

} // namespace rpn::tape
