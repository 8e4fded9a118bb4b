// Finding a table's header, separator and decimal mark in its first lines.
#pragma once

#include "Table/TextStream.h"

namespace rpn {

class Header {
public:
  /// Of the lines that could be the header, takes the one that names the most of `wanted`, and of
  /// those the first that has as many cells as the rows below it. Throws Error.
  Header(const TextStream &stream, const TableOptions &options,
         std::span<const std::string> wanted);
  Header(const Header &) = delete;
  Header &operator=(const Header &) = delete;

  /// The column of each name: that of just this spelling, or else the one that differs only in
  /// letter case. Throws Error if there is none or more than one.
  [[nodiscard]] std::vector<std::size_t> bind(std::span<const std::string> wanted) const;
  /// Judges by the cells of these columns, or failing that of any. Throws Error if they leave it
  /// open.
  [[nodiscard]] char findDecimalMark(std::span<const std::size_t> columns) const;
  /// An error at a column's name.
  [[nodiscard]] Error errorAt(std::size_t column, Diag diag, DiagArgs args) const;

  char separator = ',';
  /// As UTF-8, without quotes and spaces.
  std::vector<std::string> names;
  /// Bytes of the sample up to the end of the header's cells, and the line ending after them.
  std::size_t size = 0;
  std::string ending;

private:
  const TableOptions &options;
  const Chunk sample;
  std::vector<std::string_view> cells;
};

} // namespace rpn
