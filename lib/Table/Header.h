// A table's header, and what else its first lines show.
#pragma once

#include "Basic/Unicode.h"
#include "Table/HeaderSearch.h"

#include <set>

namespace rpn {

class Header {
public:
  /// Finds the header in the stream's sample; see findHeader() for `wanted`. Throws Error.
  Header(const TextStream &stream, const TableOptions &options,
         std::span<const std::string> wanted);
  Header(const Header &) = delete;
  Header &operator=(const Header &) = delete;

  /// Returns the column of each name: the one with exactly that name, or else one that differs only
  /// in letter case. Throws Error if there is none or more than one.
  [[nodiscard]] std::vector<std::size_t> bind(std::span<const std::string> wanted) const;
  /// Consumes the title and the header of a later file of the table. Throws Error if that file has
  /// other columns or another separator.
  void passOverSameHeader(TextStream &stream) const;
  /// An error at a column's name.
  [[nodiscard]] Error errorAt(std::size_t column, Diag diag, DiagArgs args) const;

  /// Whether the line repeats the header, as happens where files have been concatenated.
  [[nodiscard]] bool isRepeatedBy(std::string_view line) const {
    return line.size() - repeatable.size() <= utf8ByteOrderMark.size() && !repeatable.empty() &&
           withoutByteOrderMark(line) == repeatable;
  }
  /// Whether the line equals one of the lines above the header.
  [[nodiscard]] bool isTitle(std::string_view line) const {
    return titles.contains(withoutByteOrderMark(line));
  }
  /// The part of the sample after the header.
  [[nodiscard]] std::string_view body() const { return std::string_view(sample.text).substr(size); }

  const TableOptions &options;
  const Chunk sample;
  const FieldReader fieldReader;
  Splitting splitting;
  /// The names of the columns, as UTF-8, without surrounding quotes and spaces.
  std::vector<std::string> names;
  /// The header's end in the sample, in bytes, and the line ending that follows it. `size` includes
  /// any title, and is 0 without a header.
  std::size_t size = 0;
  std::string ending;

  // Set by survey(), each by a vote among the first rows. `isNumeric` has an entry for each column.
  std::vector<bool> isNumeric;
  bool rowsEndInSeparator = false;
  bool rowsStartWithHash = false;

private:
  static std::string_view withoutByteOrderMark(std::string_view line) {
    return line.substr(line.starts_with(utf8ByteOrderMark) ? utf8ByteOrderMark.size() : 0);
  }
  void survey();

  std::vector<std::string_view> nameFields;
  /// The header's text, for isRepeatedBy(). Empty if there is no header, or a row could look like
  /// it.
  std::string_view repeatable;
  std::set<std::string_view> titles;
};

} // namespace rpn
