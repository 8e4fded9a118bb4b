// Telling the decimal mark from the mark that groups thousands.
#pragma once

#include "Table/Header.h"

namespace rpn {

struct DecimalMark {
  char mark = '.';
  /// For each column of the table, as in FieldFormat.
  std::vector<bool> groupsAreSettled;
};

/// Judges by the first fields of the `used` columns, or failing that of the others. Throws Error if
/// they leave it open, or disagree.
DecimalMark findDecimalMark(const Header &header, std::span<const std::size_t> used);

/// For a field that is a number with either mark.
Diagnostic describeDoubt(const Header &header, const Chunk &chunk, std::string_view field);

} // namespace rpn
