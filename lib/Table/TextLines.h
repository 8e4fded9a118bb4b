// Telling a line of units or a note from a row that has a bad field. In doubt it is a row, and so
// an error.
#pragma once

#include "Table/TableProgram.h"

namespace rpn {

class TextLine {
public:
  /// `isWhole` says that it has the fields of a row.
  TextLine(const TableProgram &program, const Record &record, bool isWhole)
      : program(program), header(program.header), record(record), isWhole(isWhole) {}

  /// Whether it is no row, given what its fields in the used columns hold.
  [[nodiscard]] bool isText(bool usesText, bool usesNumber) const;
  /// These two are for such a line.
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

/// Whether a row's first field of text says that it sums up the others.
bool isLabelledTotal(const Header &header, std::string_view line);
bool hasLetter(std::string_view text);

} // namespace rpn
