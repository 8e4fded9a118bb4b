// Goes through the lines of a table in order, on the calling thread. It makes the decisions that
// need more than one chunk, and gives each kind of warning and note only once.
//
// Text is allowed in two places: a few lines of units before the first number, and notes after the
// last. So the error for text below the data is held back, and is thrown only if a number follows.
#pragma once

#include "Table/Rows.h"
#include "Table/TableProgram.h"

namespace rpn {

class Review {
public:
  explicit Review(const TableProgram &program);

  /// Reviews the next chunk. Throws Error for text that is out of place, or else rethrows
  /// Rows::error if that is set.
  void take(const Chunk &chunk, const Rows &rows);
  /// Ends the review of a file, after its last chunk. Throws Error.
  void finish();
  /// Tells the host of a note or a warning, as its options say. Throws Error.
  void note(const Diagnostic &diagnostic) const;

private:
  /// Consecutive lines of text. `asRow` is the error to throw if the first should have been a row,
  /// and is empty if there are no such lines.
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
  /// The rows are reduced, or a formula spans them.
  const bool combinesRows;
  bool hasSeenNumber = false;
  bool isAfterBlank = false;
  /// No number has come since the header was repeated.
  bool isAfterHeader = false;
  Passage units;
  Passage notes;
  std::vector<std::string> unitLines;
  std::array<bool, oddityCount> hasRemarked{};
  /// This and `currencies` have an entry for each of TableProgram::columns.
  std::vector<bool> hasWarnedOfRounding;
  std::vector<std::string> currencies;
  /// The warning to give at the end of the file, if the latest row is labelled as a total.
  std::optional<Diagnostic> total;
};

} // namespace rpn
