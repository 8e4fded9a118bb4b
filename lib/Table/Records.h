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

/// Whether the field is made of signs with which programs commonly start a line that is no data.
inline bool isCommentMark(std::string_view field) {
  return !field.empty() && field.find_first_not_of("#>@%!*/;&") == std::string_view::npos;
}

struct Splitting {
  /// Also what goes before a new field.
  char separator = ',';
  /// Any run of spaces and tabs separates fields, and none is empty.
  bool isAligned = false;
  bool hasQuotes = true;
  /// The starts of comment lines, from TableOptions, in the encoding of the text.
  std::vector<std::string> comments{};
};

struct Record {
  /// As they stand in the text, with their quotes and spaces.
  std::vector<std::string_view> fields;
  std::string_view text;
  /// Empty at the end of the text.
  std::string_view ending;
  /// These three are the opening quote of a field, or null: of one that the text ends in, one that
  /// holds a line break, and one that goes on after its closing quote.
  const char *unclosedQuote = nullptr;
  const char *longQuote = nullptr;
  const char *strayQuote = nullptr;
  /// By Splitting::comments. The whole line is then one field.
  bool isComment = false;

  /// Holds nothing but spaces and separators.
  [[nodiscard]] bool isBlank() const {
    return std::ranges::all_of(fields,
                               [](auto field) { return std::ranges::all_of(field, isSpaceOrTab); });
  }
  /// A spreadsheet's error, such as #REF! or #NAME?, does not count.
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

/// No-break spaces too.
std::string_view trimSpaces(std::string_view text);
/// Without surrounding spaces and quotes. A doubled quote inside stays doubled.
std::string_view trimField(std::string_view field);
/// The field that reads back as `text`.
std::string quoteField(std::string_view text, char separator);
std::size_t countLines(std::string_view text);

} // namespace rpn
