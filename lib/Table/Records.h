// Splitting text into records and cells, by RFC 4180 and with any line ending.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace rpn {

struct Record {
  /// As they stand in the text, with their quotes and spaces.
  std::vector<std::string_view> cells;
  std::string_view text;
  /// Empty at the end of the text.
  std::string_view ending;
  /// The opening quote of a cell that the text ends in, if there is one.
  const char *unclosedQuote = nullptr;

  /// Holds nothing but spaces and separators.
  [[nodiscard]] bool isBlank() const;
};

class RecordReader {
public:
  RecordReader(std::string_view text, char separator);

  /// Gives false at the end of the text.
  bool next(Record &record);

private:
  std::string_view rest;
  char separator;
  std::array<bool, 256> endsCell{};
};

/// Without surrounding spaces and quotes. A doubled quote inside stays doubled.
std::string_view trimCell(std::string_view cell);
/// The cell that reads back as `text`.
std::string quoteCell(std::string_view text, char separator);
std::size_t countLines(std::string_view text);

} // namespace rpn
