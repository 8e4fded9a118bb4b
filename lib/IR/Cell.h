// The untagged value of a node, and its conversion to and from the public Value.
#pragma once

#include "Basic/Unreachable.h"
#include "IR/Types.h"

namespace rpn {

/// The numeric members are named by the letters of Types.def. The union is may_alias so that a
/// number in the host's memory can be accessed as a Cell.
union [[gnu::may_alias]] Cell {
  std::int64_t i;
  double f;
  float s;
  void *pointer;
};

inline Value toValue(Cell cell, Type type) {
  switch (type) {
  case Type::Int: return cell.i;
  case Type::Float32: return Value::float32(cell.s);
  case Type::Float: return cell.f;
  case Type::Complex:
  case Type::Complex64:
  RPN_CASE_NOT_A_NUMBER:
    break;
  }
  unreachable("a cell holds one real number");
}

/// Throws Error if a float is to become an int.
inline Cell toCell(Value value, Type type) {
  switch (type) {
  case Type::Int: return {.i = value.asInt()};
  case Type::Float32: return {.s = static_cast<float>(value.asFloat())};
  case Type::Float: return {.f = value.asFloat()};
  case Type::Complex:
  case Type::Complex64:
  RPN_CASE_NOT_A_NUMBER:
    break;
  }
  unreachable("a cell holds one real number");
}

/// A complex number takes two cells, the real part first.
constexpr std::size_t cellsOf(Type type) { return isComplex(type) ? 2 : 1; }

inline Value readCells(const Cell *cells, Type type) {
  if (!isComplex(type))
    return toValue(cells[0], type);
  return type == Type::Complex ? Value(std::complex(cells[0].f, cells[1].f))
                               : Value(std::complex(cells[0].s, cells[1].s));
}

/// Throws Error if the type cannot hold such a number.
inline void writeCells(Value value, Type type, Cell *cells) {
  cells[0] = toCell(isComplex(type) ? value.asComplex().real() : value, partOf(type));
  if (isComplex(type))
    cells[1] = toCell(value.asComplex().imag(), partOf(type));
}

} // namespace rpn
