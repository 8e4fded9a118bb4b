// Telling the decimal mark from the mark that groups thousands.
#pragma once

#include "Table/Header.h"

namespace rpn {

struct DecimalMark {
  char mark = '.';
  /// FieldFormat::groupsAreSettled for each column of the table.
  std::vector<bool> groupsAreSettled;
};

/// Chooses the mark from the sample's fields in the `used` columns, or failing that in the others.
/// Throws Error if a used field is ambiguous and the rest of the sample does not settle the mark.
DecimalMark findDecimalMark(const Header &header, std::span<const std::size_t> used);

/// The error for a field that is a different number under each decimal mark.
Diagnostic describeDoubt(const Header &header, const Chunk &chunk, std::string_view field);

} // namespace rpn
