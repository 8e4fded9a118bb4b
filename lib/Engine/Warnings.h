// Handing warnings to the host, and the warning about a whole number that becomes a float.
#pragma once

#include "Engine/PreparedProgram.h"

#include <cfloat>

namespace rpn {

/// Whether a warning about data would reach anybody. If not, the data need not be searched.
inline bool heedsWarnings(const Options &options) {
  return options.warnings == Warnings::Error ||
         (options.warnings == Warnings::Report && options.onWarning);
}

/// Throws the warnings as one Error, passes each to onWarning, or ignores them, as the options ask.
void reportWarnings(const Options &options, std::span<const Diagnostic> warnings);

/// Advice on how to keep a whole number from being rounded in the float parameter `name`.
std::string remedyForRounding(std::string_view name, std::string_view number);

/// Whether a parameter of this type gets a warning when it rounds a whole number.
inline bool mayRoundWholeNumbers(ValueType type) {
  return type == ValueType::Float || type == ValueType::Float32;
}

/// A float type holds every whole number up to this magnitude, and only some beyond.
inline std::uint64_t largestDenseWholeOf(ValueType type) {
  return std::uint64_t{1} << (type == ValueType::Float32 ? FLT_MANT_DIG : DBL_MANT_DIG);
}

inline bool holdsExactly(ValueType type, std::int64_t number) {
  const auto bits = static_cast<std::uint64_t>(number);
  const std::uint64_t size = number < 0 ? 0 - bits : bits;
  const std::uint64_t largest = largestDenseWholeOf(type);
  return size <= largest || size >> std::countr_zero(size) <= largest;
}

/// Whether `argument` is an int that the parameter rounds.
inline bool isRounded(const Value &argument, const Variable &param) {
  return argument.type() == ValueType::Int && mayRoundWholeNumbers(param.type) &&
         !holdsExactly(param.type, argument.asInt());
}

/// `param` is an index into PreparedProgram::params.
void warnOfRounding(const PreparedProgram &program, std::size_t param, std::int64_t number,
                    std::optional<std::size_t> row = std::nullopt);

} // namespace rpn
