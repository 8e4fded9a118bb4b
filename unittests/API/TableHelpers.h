#pragma once

#include "Helpers.h"

namespace rpn {

/// "line:column: message" for each warning and note, and then the output. After an error, only its
/// diagnostics.
inline std::string mapped(std::string_view program, std::string_view table,
                          const TableOptions &options = {}) {
  std::string remarks;
  std::string output;
  auto show = [&](const Diagnostic &each) {
    remarks +=
        std::to_string(each.line) + ':' + std::to_string(each.column) + ": " + each.message + '\n';
  };
  auto read = [&](std::span<char> buffer) {
    const std::size_t size =
        table.copy(buffer.data(), std::min<std::size_t>(buffer.size(), 1 + table.size() / 3));
    table.remove_prefix(size);
    return size;
  };
  try {
    mapTable(program, {.onWarning = show}, options, read,
             [&](std::string_view text) { output += text; });
  } catch (const Error &error) {
    remarks = output = "";
    std::ranges::for_each(error.diagnostics(), show);
  }
  return remarks + output;
}

} // namespace rpn
