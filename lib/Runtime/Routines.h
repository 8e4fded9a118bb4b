// The routines from which the quick tier puts a kernel together: for each entry of Ops.def and each
// conversion, one loop over a block of rows.
//
// CodeGen compiles them at build time, once for each instruction set, with the code that also emits
// kernels. So a routine gives the same bits as a kernel, and a new entry of Ops.def gets its
// routines automatically.
#pragma once

#include "IR/NodeFacts.h"

namespace rpn {

/// A routine computes `count` rows, and may go on up to the next multiple of routineRows. An
/// operand whose bit in `moving` is clear is uniform: it points to uniformBytes bytes, filled with
/// copies of one number. `out` may alias an operand whose elements have the same size.
using Routine = void(char *out, const char *a, const char *b, const char *c, std::size_t count,
                     std::uint64_t moving);

inline constexpr std::size_t routineRows = 64;
inline constexpr std::size_t uniformBytes = 128;

/// The element types in which routines compute. Ints may be narrowed, as NodeFacts allows, and a
/// truth value is an Int8 that is 0 or 1.
inline constexpr std::array laneElements{Element::Int8,  Element::Int16,   Element::Int32,
                                         Element::Int64, Element::Float32, Element::Float64};

struct RoutineKey {
  /// An entry of Ops.def, UniformPow, or Cast for a conversion.
  Op op;
  /// The element type of the float operands or, if there are none, of the int operands.
  Element lane;
  /// The target type of a conversion. Converting to the same type copies, and converting to Bool
  /// gives a truth value.
  Element to = Element::Float64;
  /// Whether a library function calls the C library rather than our own vector code.
  bool isStrict = false;

  [[nodiscard]] constexpr const OpInfo &info() const {
    return infoOf(op == Op::UniformPow ? Op::Pow : op);
  }
  [[nodiscard]] constexpr std::size_t arity() const { return infoOf(op).arity; }

  /// The element type of operand `i`, or of the result if `i` is the arity.
  [[nodiscard]] constexpr Element elementOf(std::size_t i) const {
    if (op == Op::Cast)
      return i == 0 ? lane : to;
    switch (info().signature[i == arity() ? i + 1 : i]) {
    case 'b': return Element::Int8;
    case 'i': return infoOf(lane).isInteger ? lane : Element::Int64;
    case 'd': return Element::Float64;
    case 's': return Element::Float32;
    default: return lane;
    }
  }

  static constexpr std::size_t elementCount = std::size(elementTable);
  /// The number of entries in one instruction set's table of routines. Each entry is the 32-bit
  /// offset from the table to its routine, so that loading librpn relocates nothing.
  static constexpr std::size_t tableSize = (2 * opTable.size() + elementCount) * elementCount;

  [[nodiscard]] constexpr std::size_t position() const {
    const std::size_t line =
        op == Op::Cast ? 2 * opTable.size() + static_cast<std::size_t>(to)
                       : 2 * static_cast<std::size_t>(op) + (isStrict && usesLibrary(op) ? 1 : 0);
    return line * elementCount + static_cast<std::size_t>(lane);
  }
};

} // namespace rpn
