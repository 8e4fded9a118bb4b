// Running a program over the rows of a CSV table, as a stream.
#pragma once

#include "rpn/Column.h"
#include "rpn/Options.h"

#include <map>

namespace rpn {

enum class Encoding { Auto, Utf8, Utf16LE, Utf16BE, Windows1252 };

/// Auto takes double quotes as RFC 4180 does, but refuses a quoted cell that seems to hold whole
/// rows.
enum class Quoting { Auto, Double, None };

/// Whatever is left at its default is detected.
struct TableOptions {
  /// As a `separator`: any run of spaces and tabs.
  static constexpr char blanks = '\n';

  /// What diagnostics call the table.
  std::string fileName = "<table>";
  char separator = '\0';
  /// '.' or ','.
  char decimalMark = '\0';
  Encoding encoding = Encoding::Auto;
  /// The line of the header, from 1.
  std::size_t headerLine = 0;
  /// For the parameters that are not columns.
  std::map<std::string, Value> values{};
  /// Writes only this summary of each result, in place of the table.
  std::optional<Reduction> reduction{};
  /// The most threads to use; 0 for one on each core.
  unsigned threads = 0;
  /// Makes `read` start over. A program that spans rows reads the table twice, and without this
  /// keeps a copy in a temporary file.
  std::function<void()> rewind{};
  /// Without one, the columns are named c1, c2 and so on.
  bool hasHeader = true;
  /// What else stands for a missing value, besides an empty cell, NA, N/A, #N/A, null and None.
  std::vector<std::string> missing{};
  Quoting quoting = Quoting::Auto;
  /// If not empty, a formula that a row must make true to be kept.
  std::string where{};
  /// Further such formulas, which must all hold. Each sees every row.
  std::vector<std::string> moreConditions{};
  /// Further summaries, after `reduction`. Each line then starts with its name, as in `min = 1`.
  std::vector<Reduction> moreReductions{};
  /// A line that starts with one of these texts is a comment.
  std::vector<std::string> comments{};
  /// For a table in several files, each with the same header. Called whenever `read` has ended. If
  /// it gives a name, `read` goes on with that file. `rewind` goes back to the first.
  std::function<std::optional<std::string>()> nextFile{};
};

/// Binds the program's parameters to the columns of those names, and writes the table with a column
/// added for each result. `read` fills a buffer and gives the bytes that it wrote, 0 at the end.
/// The bytes may be compressed by gzip or zstd. Options::onWarning also gets notes, which say what
/// was passed over. Throws rpn::Error, possibly after some rows have been written.
RPN_EXPORT void mapTable(std::string_view program, const Options &options,
                         const TableOptions &table,
                         const std::function<std::size_t(std::span<char>)> &read,
                         const std::function<void(std::string_view)> &write);

} // namespace rpn
