// Finds a table's header and its separator, from the table's first lines.
#pragma once

#include "Table/Fields.h"
#include "Table/TextStream.h"

namespace rpn {

struct HeaderLine {
  Splitting splitting;
  /// The header's record, whose fields leave out a leading '#'. Without a header, a typical row.
  Record record;
};

/// Chooses the line that names the most of the `wanted` columns. Among equals it prefers one with
/// as many fields as the rows below it, and then the first. Throws Error.
HeaderLine findHeader(const Chunk &sample, const TableOptions &options,
                      const FieldReader &fieldReader, std::span<const std::string> wanted);

/// The column name in a field: UTF-8, without surrounding quotes and spaces, and with "" made ".
std::string nameIn(std::string_view field, const FieldReader &fieldReader);

} // namespace rpn
