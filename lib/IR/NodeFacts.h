// What vector code can know of a function's values: which are the same in all lanes, and how few
// bits each operation on ints needs.
//
// Every int of the language has 64 bits. But for columns of bytes, `(x > 128) & (y < 64)` needs 16
// for its comparisons and 1 for the rest, and so takes a fraction of the instructions. A forward
// pass finds the range of each int from the columns' elements, and a backward pass how many of its
// low bits are used. Modular operations such as addition take the lesser of the two widths, and
// others a width that holds their operands and their value.
//
// Ranges ignore checks and branches, so they also hold in inactive lanes.
#pragma once

#include "IR/KernelLayout.h"

namespace rpn {

struct Range {
  std::int64_t low = INT64_MIN;
  std::int64_t high = INT64_MAX;

  [[nodiscard]] bool isWithin(Range other) const { return low >= other.low && high <= other.high; }
  /// The fewest bits that hold every number of the range in two's complement.
  [[nodiscard]] unsigned bits() const;
  /// As bits(), rounded up to 8, 16, 32 or 64.
  [[nodiscard]] unsigned width() const { return std::max(8U, std::bit_ceil(bits())); }
};

/// Whether NodeFacts may give this operation a width below 64 bits.
bool canNarrow(Op operation);

class NodeFacts {
public:
  /// `ports` are those of a kernel's top level, and empty for any other function. Without
  /// `narrows`, or if the function has a loop, every int keeps 64 bits.
  NodeFacts(const Function &function, std::span<const PortLayout> ports, bool narrows);

  [[nodiscard]] bool isUniform(NodeId id) const { return facts[id].isUniform; }
  /// The range of an int. It is the full 64-bit range unless the function is narrowed.
  [[nodiscard]] Range rangeOf(NodeId id) const { return facts[id].range; }
  [[nodiscard]] Range rangeOfResult(std::size_t position) const { return results[position]; }
  /// The width to which the operation truncates its int operands, other than those that it takes as
  /// truth values; 0 if it is not narrowed. Bits of its value that nothing uses may be anything.
  [[nodiscard]] unsigned widthOf(NodeId id) const { return facts[id].width; }
  /// If `id` is the sign extension `a << n >> n`, returns `a`, of which it keeps widthOf() bits.
  [[nodiscard]] std::optional<NodeId> extendedBy(NodeId id) const;
  /// The width in bits of the widest number that differs between lanes, and at least 8.
  [[nodiscard]] unsigned widestLane() const { return widest; }

private:
  struct Facts {
    Range range;
    std::uint8_t usedBits = 0;
    std::uint8_t width = 0;
    bool isUniform = false;
  };

  [[nodiscard]] bool findIsUniform(const Node &node) const;
  void findRanges();
  [[nodiscard]] Range findRange(NodeId id) const;
  void findWidths();
  [[nodiscard]] unsigned findWidth(NodeId id) const;
  void noteUses(NodeId id);
  [[nodiscard]] unsigned laneBitsOf(NodeId id) const;

  const Function &function;
  std::span<const PortLayout> ports;
  IndexVector<NodeId, Facts> facts;
  std::vector<Range> results;
  unsigned widest = 64;
};

} // namespace rpn
