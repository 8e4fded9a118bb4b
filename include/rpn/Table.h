// Running a program over the rows of a CSV table, as a stream.
#pragma once

#include "rpn/Column.h"
#include "rpn/Options.h"

#include <map>

namespace rpn {

enum class Encoding { Auto, Utf8, Utf16LE, Utf16BE, Windows1252 };

/// Double treats double quotes as RFC 4180 does, and None as ordinary text. Auto is like Double,
/// but refuses a quoted field that seems to hold whole rows.
enum class Quoting { Auto, Double, None };

/// The separator, decimal mark, encoding and header line are detected if left at their defaults.
struct TableOptions {
  /// A value for `separator`: any sequence of spaces and tabs separates two fields.
  static constexpr char blanks = '\n';

  /// The name that diagnostics give the table.
  std::string fileName = "<table>";
  char separator = '\0';
  /// '.' or ','.
  char decimalMark = '\0';
  Encoding encoding = Encoding::Auto;
  /// The line of the header, from 1.
  std::size_t headerLine = 0;
  /// The values of the parameters that are not columns, by name.
  std::map<std::string, Value> values{};
  /// If set, only this reduction of each result is written, in place of the table.
  std::optional<Reduction> reduction{};
  /// The most threads to use; 0 for one on each core.
  unsigned threads = 0;
  /// Makes `read` start again from the beginning. A program that spans rows may read the table
  /// twice. If this is not set, a copy of the table is kept for that in a temporary file.
  std::function<void()> rewind{};
  /// Without a header, the columns are named c1, c2 and so on.
  bool hasHeader = true;
  /// Further texts that mean a missing value, besides an empty field, NA, N/A, #N/A, null and None.
  std::vector<std::string> missing{};
  Quoting quoting = Quoting::Auto;
  /// If not empty, a condition: only the rows for which this formula is true are kept.
  std::string where{};
  /// Further conditions like `where`, which must all hold. Each is computed for every row.
  std::vector<std::string> moreConditions{};
  /// Further reductions, after `reduction`. With several, each line of output starts with the
  /// reduction's name, as in `min = 1`.
  std::vector<Reduction> moreReductions{};
  /// A line that starts with one of these texts is a comment.
  std::vector<std::string> comments{};
  /// Continues a table in further files, each with the same header. Called whenever `read` has
  /// reached the end of a file. Return the next file's name, after which `read` must read that
  /// file, or nullopt after the last. `rewind` must go back to the first file.
  std::function<std::optional<std::string>()> nextFile{};
};

/// Binds the program's parameters to the columns of the same names, and writes the table with a
/// column added for each result. `read` fills a buffer and returns the number of bytes, or 0 at the
/// end. The input may be compressed by gzip or zstd. Options::onWarning also receives notes, which
/// say what was skipped. Throws rpn::Error, possibly after some rows have been written.
RPN_EXPORT void mapTable(std::string_view program, const Options &options,
                         const TableOptions &table,
                         const std::function<std::size_t(std::span<char>)> &read,
                         const std::function<void(std::string_view)> &write);

} // namespace rpn
