// The routines from which the quick tier puts a kernel together: for each row of Ops.def and each
// conversion, one loop over a block of rows.
//
// The build has CodeGen compile them, from the code that also makes kernels, once for each
// instruction set. So a routine gives a kernel's bits, and a new row gets its routines unasked.
#pragma once

#include "IR/NodeFacts.h"

namespace rpn {

/// Takes `count` rows, and may take more, up to the next multiple of routineRows. An operand whose
/// bit in `moving` is clear is uniform: it has uniformBytes, filled with one number. `out` may be
/// an operand with elements of the same size.
using Routine = void(char *out, const char *a, const char *b, const char *c, std::size_t count,
                     std::uint64_t moving);

inline constexpr std::size_t routineRows = 64;
inline constexpr std::size_t uniformBytes = 128;

/// The elements in which routines compute. Ints may be narrowed, as NodeFacts says, and a truth
/// value is an Int8 that is 0 or 1.
inline constexpr std::array laneElements{Element::Int8,  Element::Int16,   Element::Int32,
                                         Element::Int64, Element::Float32, Element::Float64};

struct RoutineKey {
  /// A row of Ops.def, UniformPow, or Cast for a conversion.
  Op op;
  /// Of the float operands if there are any, and otherwise of the ints.
  Element lane;
  /// For a conversion, which also copies. To Bool, it gives a truth value.
  Element to = Element::Float64;
  /// Library functions are the C library's.
  bool isStrict = false;

  [[nodiscard]] constexpr const OpInfo &row() const {
    return infoOf(op == Op::UniformPow ? Op::Pow : op);
  }
  [[nodiscard]] constexpr std::size_t arity() const { return infoOf(op).arity; }

  /// Of operand `i`, or of the result if `i` is the arity.
  [[nodiscard]] constexpr Element elementOf(std::size_t i) const {
    if (op == Op::Cast)
      return i == 0 ? lane : to;
    switch (row().signature[i == arity() ? i + 1 : i]) {
    case 'b': return Element::Int8;
    case 'i': return infoOf(lane).isInteger ? lane : Element::Int64;
    case 'd': return Element::Float64;
    case 's': return Element::Float32;
    default: return lane;
    }
  }

  static constexpr std::size_t elementCount = std::size(elementTable);
  /// Of the table of one instruction set. Each entry is the distance from the table to its routine,
  /// in 32 bits, so that loading librpn relocates nothing.
  static constexpr std::size_t tableSize = (2 * opTable.size() + elementCount) * elementCount;

  [[nodiscard]] constexpr std::size_t position() const {
    const std::size_t line =
        op == Op::Cast ? 2 * opTable.size() + static_cast<std::size_t>(to)
                       : 2 * static_cast<std::size_t>(op) + (isStrict && usesLibrary(op) ? 1 : 0);
    return line * elementCount + static_cast<std::size_t>(lane);
  }
};

} // namespace rpn
