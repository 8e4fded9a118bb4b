// Follows the lines of a table in their order, on the calling thread. It decides what no chunk can
// tell alone, and gives each kind of warning and note once.
//
// Text is allowed in two places: a few lines of units before the first number, and notes after the
// last. So text below the data is held against the table until the end, and is an error if a number
// follows.
#pragma once

#include "Table/Rows.h"
#include "Table/TableProgram.h"

namespace rpn {

class Review {
public:
  explicit Review(const TableProgram &program);

  /// Throws Error for text that is out of place, and else the error that the rows have met.
  void take(const Chunk &chunk, const Rows &rows);
  /// After the last chunk of a file. Throws Error.
  void finish();
  /// Tells the host of a note or a warning, as its options say. Throws Error.
  void note(const Diagnostic &diagnostic) const;

private:
  /// Consecutive lines of text, and the error that the first would be.
  struct Passage {
    std::size_t first = 0;
    std::size_t last = 0;
    std::optional<Error> asRow;
  };

  void followText(const Chunk &chunk, const Rows &rows);
  void takeText(const Chunk &chunk, const Line &line, std::size_t number);
  void checkCurrencies(const Chunk &chunk, const Rows &rows);
  void remarkOnOddities(const Chunk &chunk, const Rows &rows);
  void warnOfRounding(const Chunk &chunk, const Rows &rows);
  void notePassage(const Passage &passage, Diag diag) const;

  const TableProgram &program;
  std::string fileName;
  /// A reduction or an aggregate joins the rows.
  const bool combinesRows;
  bool hasSeenNumber = false;
  bool isAfterBlank = false;
  /// No number has come since the header was repeated.
  bool isAfterHeader = false;
  Passage units;
  Passage notes;
  std::vector<std::string> unitLines;
  std::array<bool, oddityCount> hasRemarked{};
  /// For each column.
  std::vector<bool> hasWarnedOfRounding;
  std::vector<std::string> currencies;
  /// If the latest row is labelled as a total.
  std::optional<Diagnostic> total;
};

} // namespace rpn
