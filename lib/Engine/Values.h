// The host's values as a program's ports take them, where a complex number is two real ones.
#pragma once

#include "IR/Cell.h"

namespace rpn {

inline bool isComplex(ValueType type) {
  return type == ValueType::Complex || type == ValueType::Complex64;
}

inline bool isArray(ValueType type) { return isArray(typeOf(type)); }

inline std::size_t portCountOf(ValueType type) { return isComplex(type) ? 2 : 1; }

/// The type of each port of a number.
inline Type portTypeOf(ValueType type) { return partOf(typeOf(type)); }

[[noreturn]] void rejectArgument(const Variable &param, ValueType given);

/// Throws Error if `param` would have to drop a fraction or an imaginary part, or if just one of
/// the two is an array.
inline void checkArgument(const Variable &param, ValueType given) {
  const Type wanted = infoOf(typeOf(param.type)).element;
  const Type got = infoOf(typeOf(given)).element;
  if (isArray(param.type) != isArray(given) ||
      (wanted == Type::Int ? got != Type::Int : isComplex(got) && !isComplex(wanted)))
    rejectArgument(param, given);
}

/// Rounds or widens. checkArgument() must allow it.
Value convertValue(const Value &value, ValueType type);

} // namespace rpn
