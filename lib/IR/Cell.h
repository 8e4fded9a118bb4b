// The untagged value of a node, and its conversion to and from the public Value.
#pragma once

#include "Basic/Unreachable.h"
#include "IR/Types.h"

namespace rpn {

/// Its members are named by the letters of Types.def. It may stand for a number of the host's.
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
  case Type::Float:
    return cell.f;
  RPN_CASE_NOT_A_NUMBER:
    break;
  }
  unreachable("a cell holds one number");
}

/// Throws Error if a float is to become an int.
inline Cell toCell(Value value, Type type) {
  switch (type) {
  case Type::Int: return {.i = value.asInt()};
  case Type::Float32: return {.s = static_cast<float>(value.asFloat())};
  case Type::Float:
    return {.f = value.asFloat()};
  RPN_CASE_NOT_A_NUMBER:
    break;
  }
  unreachable("a cell holds one number");
}

} // namespace rpn
