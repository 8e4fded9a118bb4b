// What has been read from a chunk. Its views are of the chunk's text.
#pragma once

#include "Table/BoundFormula.h"

namespace rpn {

struct Line {
  enum Kind : std::uint8_t {
    Row,
    /// A row that --where has turned down.
    Dropped,
    /// Blank, with the fields of a row. It gets empty results.
    Padded,
    /// The header over again. It gets the names of the results.
    Header,
    // The rest pass through untouched.
    Blank,
    Comment,
    /// No row. Whether that is an error depends on where it stands, which Review knows.
    Text,
  };

  std::string_view text;
  std::string_view ending;
  Kind kind;
  /// Of a row: a field that is used has a number, or none is used.
  bool hasNumber = false;
  /// Of text: it could stand above the data, or below it.
  bool mayBeUnits = false;
  bool mayBeNote = false;
  /// Of a row: how many fields it lacks.
  std::uint32_t shortfall = 0;
};

/// What is worth a warning or a note, but only once.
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

/// The first field of a column, in a chunk, that has something to remark on.
struct FieldRemark {
  /// Among TableProgram::columns.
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
  /// Of all rows together.
  std::int64_t gaps = 0;
  /// The first of each, or null.
  std::array<std::string_view, oddityCount> oddities{};
  /// Whole numbers that their parameters cannot hold, with what they become.
  std::vector<FieldRemark> roundedFields;
  /// Of each column, the first with a currency sign, and the first with another.
  std::vector<FieldRemark> currencies;
  /// What is wrong with the line after the last.
  std::exception_ptr error;
};

} // namespace rpn
