// A table's header, and what else its first lines show.
#pragma once

#include "Basic/Unicode.h"
#include "Table/HeaderSearch.h"

#include <set>

namespace rpn {

class Header {
public:
  /// As for findHeader(). Throws Error.
  Header(const TextStream &stream, const TableOptions &options,
         std::span<const std::string> wanted);
  Header(const Header &) = delete;
  Header &operator=(const Header &) = delete;

  /// The column of each name: that of just this spelling, or else the one that differs only in
  /// letter case. Throws Error if there is none or more than one.
  [[nodiscard]] std::vector<std::size_t> bind(std::span<const std::string> wanted) const;
  /// Takes the top of a later file of the table from the stream. Throws Error if it does not agree.
  void passOverSameHeader(TextStream &stream) const;
  /// An error at a column's name.
  [[nodiscard]] Error errorAt(std::size_t column, Diag diag, DiagArgs args) const;

  /// Whether the line is the header over again, as where files have been joined.
  [[nodiscard]] bool isRepeatedBy(std::string_view line) const {
    return line.size() - repeatable.size() <= utf8ByteOrderMark.size() && !repeatable.empty() &&
           withoutByteOrderMark(line) == repeatable;
  }
  /// Whether it is one of the lines above the header.
  [[nodiscard]] bool isTitle(std::string_view line) const {
    return titles.contains(withoutByteOrderMark(line));
  }
  /// The rest of the sample.
  [[nodiscard]] std::string_view body() const { return std::string_view(sample.text).substr(size); }

  const TableOptions &options;
  const Chunk sample;
  const FieldReader fieldReader;
  Splitting splitting;
  /// As UTF-8, without quotes and spaces.
  std::vector<std::string> names;
  /// Bytes of the sample up to the end of the header's fields, and the line ending after them.
  std::size_t size = 0;
  std::string ending;

  // What holds for most of the first rows.
  std::vector<bool> isNumeric;
  bool rowsEndInSeparator = false;
  bool rowsStartWithHash = false;

private:
  static std::string_view withoutByteOrderMark(std::string_view line) {
    return line.substr(line.starts_with(utf8ByteOrderMark) ? utf8ByteOrderMark.size() : 0);
  }
  void survey();

  std::vector<std::string_view> nameFields;
  /// Empty if a row could look the same.
  std::string_view repeatable;
  std::set<std::string_view> titles;
};

} // namespace rpn
