// Fitting the host's values to a program's ports, where a complex number takes two real ports.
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

/// Throws Error if `param` would have to drop a fraction or an imaginary part, or if only one of
/// `param` and `given` is an array.
inline void checkArgument(const Variable &param, ValueType given) {
  const Type wanted = infoOf(typeOf(param.type)).element;
  const Type got = infoOf(typeOf(given)).element;
  if (isArray(param.type) != isArray(given) ||
      (wanted == Type::Int ? got != Type::Int : isComplex(got) && !isComplex(wanted)))
    rejectArgument(param, given);
}

/// Rounds or widens `value` to `type`. The conversion must be one that checkArgument() allows.
Value convertValue(const Value &value, ValueType type);

} // namespace rpn
