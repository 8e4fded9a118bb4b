// The host's values as a program's ports take them, where a complex number is two real ones.
#pragma once

#include "IR/Cell.h"

namespace rpn {

inline bool isComplex(ValueType type) {
  return type == ValueType::Complex || type == ValueType::Complex64;
}

inline std::size_t portCountOf(ValueType type) { return isComplex(type) ? 2 : 1; }

/// The type of each port of a number.
inline Type portTypeOf(ValueType type) { return partOf(typeOf(type)); }

[[noreturn]] void rejectArgument(const Variable &param, ValueType given);

/// Throws Error if `param` would have to drop a fraction or an imaginary part.
inline void checkArgument(const Variable &param, ValueType given) {
  if (param.type == ValueType::Int ? given != ValueType::Int
                                   : isComplex(given) && !isComplex(param.type))
    rejectArgument(param, given);
}

/// Rounds or widens. checkArgument() must allow it.
Value convertValue(const Value &value, ValueType type);

} // namespace rpn
