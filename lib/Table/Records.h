// Splitting text into records and fields, by RFC 4180 and with any line ending.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace rpn {

inline bool isSpaceOrTab(char c) { return c == ' ' || c == '\t'; }

/// Whether the field has only characters with which programs commonly start a line that is not
/// data.
inline bool isCommentMark(std::string_view field) {
  return !field.empty() && field.find_first_not_of("#>@%!*/;&") == std::string_view::npos;
}

struct Splitting {
  /// Also written before each field that the output adds. A space if `isAligned`.
  char separator = ',';
  /// Any sequence of spaces and tabs separates two fields, so no field is empty.
  bool isAligned = false;
  bool hasQuotes = true;
  /// The starts of comment lines, from TableOptions, in the encoding of the text.
  std::vector<std::string> comments{};
};

struct Record {
  /// The fields as they stand in the text, with their quotes and spaces.
  std::vector<std::string_view> fields;
  std::string_view text;
  /// The line ending. Empty if the text ends without one.
  std::string_view ending;
  /// Each of these points to the opening quote of a field, or is null. In order: a field that is
  /// never closed, a field that holds a line break, and a field that goes on after its closing
  /// quote.
  const char *unclosedQuote = nullptr;
  const char *longQuote = nullptr;
  const char *strayQuote = nullptr;
  /// The line starts with one of Splitting::comments. The whole line is then one field.
  bool isComment = false;

  /// Whether the record holds nothing but spaces and separators.
  [[nodiscard]] bool isBlank() const {
    return std::ranges::all_of(fields,
                               [](auto field) { return std::ranges::all_of(field, isSpaceOrTab); });
  }
  /// Whether the record starts with '#'. A spreadsheet's error, such as #REF! or #NAME?, does not
  /// count.
  [[nodiscard]] bool startsWithHash() const {
    const auto *first = std::ranges::find_if_not(fields[0], isSpaceOrTab);
    return first != fields[0].end() && *first == '#' &&
           !(fields.size() > 1 && fields[0].find(' ') == std::string_view::npos &&
             (fields[0].ends_with('!') || fields[0].ends_with('?')));
  }
};

class RecordReader {
public:
  RecordReader(std::string_view text, const Splitting &splitting);

  /// Gives false at the end of the text.
  bool next(Record &record);

private:
  const char *skipQuoted(const char *at, Record &record) const;

  std::string_view rest;
  Splitting splitting;
  std::array<bool, 256> endsField{};
};

/// Removes surrounding spaces, tabs and no-break spaces.
std::string_view trimSpaces(std::string_view text);
/// Removes surrounding spaces and quotes. A doubled quote inside stays doubled.
std::string_view trimField(std::string_view field);
/// Quotes `text` if it would not otherwise read back as one field.
std::string quoteField(std::string_view text, char separator);
/// Counts the line endings: LF, CRLF or CR.
std::size_t countLines(std::string_view text);

} // namespace rpn
