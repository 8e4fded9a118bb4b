// The lines and numbers that have been read from a chunk. All views point into the chunk's text.
#pragma once

#include "Table/BoundFormula.h"

namespace rpn {

struct Line {
  enum Kind : std::uint8_t {
    Row,
    /// A row that --where has rejected.
    Dropped,
    /// A blank line with as many fields as a row. It gets empty results.
    Padded,
    /// A repetition of the header. It gets the names of the results.
    Header,
    // The rest pass through untouched.
    Blank,
    Comment,
    /// Any other line that is not a row. Review decides from its position whether it is an error.
    Text,
  };

  std::string_view text;
  std::string_view ending;
  Kind kind;
  /// The line is a row with a number in a used column, or any row if no column is used.
  bool hasNumber = false;
  /// Whether a Text line could be units above the data, and whether it could be a note below them.
  bool mayBeUnits = false;
  bool mayBeNote = false;
  /// How many fields a row lacks.
  std::uint32_t shortfall = 0;
};

/// Irregularities that deserve a warning or a note, but only once for each table.
enum class Oddity : std::uint8_t {
  ShortRow,
  TrailingSeparator,
  RowWithHash,
  RowWithMark,
  Comment,
  RepeatedHeader,
  OtherHeader,
  NotANumber
};
inline constexpr std::size_t oddityCount = 8;

/// A field with a currency sign or a rounded number. `text` is that sign, or the number as digits.
struct FieldRemark {
  /// An index into TableProgram::columns.
  std::size_t column;
  std::string_view field;
  std::string text;
  double value = 0;
};

struct Rows {
  [[nodiscard]] InputRows inputRows(std::size_t width) { return {inputs.data(), width, count}; }

  std::vector<Line> lines;
  std::vector<Cell> inputs;
  std::size_t count = 0;
  /// The union of the gap bits of all rows.
  std::int64_t gaps = 0;
  /// The first occurrence of each Oddity, or a null view.
  std::array<std::string_view, oddityCount> oddities{};
  /// The first whole number of each column that its parameter cannot hold, with the rounded value.
  std::vector<FieldRemark> roundedFields;
  /// For each column, the first field with a currency sign, and the first with a different sign.
  std::vector<FieldRemark> currencies;
  /// The error at which reading stopped, if any. It is about the line after the last of `lines`.
  std::exception_ptr error;
};

} // namespace rpn
