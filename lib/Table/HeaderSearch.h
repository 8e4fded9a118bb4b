// Finding a table's header, and how its lines split into fields, in its first lines.
#pragma once

#include "Table/Fields.h"
#include "Table/TextStream.h"

namespace rpn {

struct HeaderLine {
  Splitting splitting;
  /// Its fields leave out any '#' that it stands behind. Without a header, this is a typical row.
  Record record;
};

/// Of the lines that could be the header, takes the one that names the most of `wanted`, and of
/// those the first that has as many fields as the rows below it. Throws Error.
HeaderLine findHeader(const Chunk &sample, const TableOptions &options,
                      const FieldReader &fieldReader, std::span<const std::string> wanted);

/// As UTF-8, without quotes and spaces.
std::string nameIn(std::string_view field, const FieldReader &fieldReader);

} // namespace rpn
