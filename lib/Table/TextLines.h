// Heuristics that tell a line of units or a note from a row with a bad field. A doubtful line
// counts as a row, and so is an error.
#pragma once

#include "Table/TableProgram.h"

namespace rpn {

class TextLine {
public:
  /// `isWhole` says that the record has as many fields as the header.
  TextLine(const TableProgram &program, const Record &record, bool isWhole)
      : program(program), header(program.header), record(record), isWhole(isWhole) {}

  /// Whether the line is text rather than a row. The arguments say whether any of its fields in the
  /// used columns holds text, and whether any holds a number.
  [[nodiscard]] bool isText(bool usesText, bool usesNumber) const;
  /// Whether a line of text could be units above the data, or a note below them.
  [[nodiscard]] bool mayBeUnits() const;
  [[nodiscard]] bool mayBeNote() const;

private:
  [[nodiscard]] bool hasNumber() const;
  [[nodiscard]] bool hasNoteLabel() const;
  [[nodiscard]] bool hasWordForNumber() const;

  const TableProgram &program;
  const Header &header;
  const Record &record;
  bool isWhole;
};

/// Whether the row's first field of text labels it as a total of the other rows.
bool isLabelledTotal(const Header &header, std::string_view line);
bool hasLetter(std::string_view text);

} // namespace rpn
