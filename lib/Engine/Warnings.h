// Handing warnings to the host, and the warning about a whole number that becomes a float.
#pragma once

#include "Engine/PreparedProgram.h"

namespace rpn {

/// Whether a warning about data would reach anybody. If not, the data need not be searched.
inline bool heedsWarnings(const Options &options) {
  return options.warnings == Warnings::Error ||
         (options.warnings == Warnings::Report && options.onWarning);
}

/// Does what the options ask for: throws them as one Error, calls onWarning, or nothing.
void reportWarnings(const Options &options, std::span<const Diagnostic> warnings);

/// How to keep a whole number, given as text, from being rounded in the float parameter `name`.
std::string remedyForRounding(std::string_view name, std::string_view number);

/// Warns if the float parameter `param` cannot hold `number`.
void warnIfRounded(const PreparedProgram &program, const Port &param, std::int64_t number,
                   std::optional<std::size_t> row = std::nullopt);

} // namespace rpn
