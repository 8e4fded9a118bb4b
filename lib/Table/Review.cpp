#include "Table/Review.h"

#include "Basic/Numbers.h"
#include "Engine/Warnings.h"
#include "Table/BadLines.h"
#include "Table/TextLines.h"

namespace rpn {

Review::Review(const TableProgram &program)
    : program(program), fileName(program.table.fileName),
      combinesRows(!program.reductions.empty() || program.spansRows()),
      hasWarnedOfRounding(program.columns.size()), currencies(program.columns.size()) {}

void Review::note(const Diagnostic &diagnostic) const {
  const Options &options = program.options();
  if (diagnostic.severity == Diagnostic::Severity::Warning)
    reportWarnings(options, {&diagnostic, 1});
  else if (options.warnings != Warnings::Off && options.onWarning)
    options.onWarning(diagnostic);
}

void Review::take(const Chunk &chunk, const Rows &rows) {
  if (chunk.startsLaterFile)
    finish();
  fileName = chunk.text.empty() ? fileName : chunk.fileName;
  followText(chunk, rows);
  checkCurrencies(chunk, rows);
  warnOfRounding(chunk, rows);
  if (rows.error)
    std::rethrow_exception(rows.error);
  remarkOnOddities(chunk, rows);
  const auto last = std::find_if(rows.lines.rbegin(), rows.lines.rend(),
                                 [](const Line &line) { return line.hasNumber; });
  // When rows are spooled, the filters have not run yet, and may well drop a row of totals.
  const bool filtersLater = !program.filters.empty() && program.spansRows();
  if (!combinesRows || filtersLater || last == rows.lines.rend())
    return;
  total.reset();
  if (last->kind == Line::Row && isLabelledTotal(program.header, last->text))
    total = chunk.diagnose(last->text, Diag::TotalRow);
}

void Review::followText(const Chunk &chunk, const Rows &rows) {
  std::size_t number = chunk.linesBefore + 1;
  const char *counted = chunk.text.data();
  for (const Line &line : rows.lines) {
    if (line.hasNumber && notes.asRow)
      throw Error(*notes.asRow);
    hasSeenNumber |= line.hasNumber;
    if (line.kind == Line::Text) {
      number += countLines({std::exchange(counted, line.text.begin()), line.text.begin()});
      takeText(chunk, line, number);
    }
    isAfterHeader = line.kind == Line::Header || (isAfterHeader && !line.hasNumber);
    isAfterBlank = line.kind == Line::Blank || line.kind == Line::Padded;
  }
}

void Review::takeText(const Chunk &chunk, const Line &line, std::size_t number) {
  constexpr std::size_t mostUnitLines = 5;
  // Concatenated files repeat the lines of units along with their header.
  if (hasSeenNumber && std::ranges::count(unitLines, line.text) != 0 && isAfterHeader)
    return;
  Passage &passage = hasSeenNumber ? notes : units;
  if (!hasSeenNumber && unitLines.size() == mostUnitLines)
    throw Error(*passage.asRow);
  const bool isAllowed = hasSeenNumber
                             ? line.mayBeNote || notes.asRow || (isAfterBlank && line.mayBeUnits)
                             : line.mayBeUnits;
  if (!isAllowed)
    throw describeBadLine(program, chunk, line.text);
  if (!passage.asRow)
    passage = {number, number, describeBadLine(program, chunk, line.text)};
  passage.last = number + countLines(line.text);
  if (!hasSeenNumber)
    unitLines.emplace_back(line.text);
}

void Review::checkCurrencies(const Chunk &chunk, const Rows &rows) {
  for (const FieldRemark &each : rows.currencies) {
    std::string &known = currencies[each.column];
    if (!known.empty() && known != each.text)
      throw Error(
          {chunk.diagnose(each.field, Diag::TwoCurrencies,
                          {quote(program.header.names[program.columns[each.column].position]),
                           quote(each.text), quote(known)})});
    known = each.text;
  }
}

void Review::remarkOnOddities(const Chunk &chunk, const Rows &rows) {
  constexpr std::array<Diag, oddityCount> diags{
      Diag::ShortRow,     Diag::TrailingSeparator, Diag::RowWithHash, Diag::RowWithMark,
      Diag::CommentLines, Diag::RepeatedHeader,    Diag::OtherHeader, Diag::NaNInCell};
  for (std::size_t i = 0; i < oddityCount; ++i) {
    if (!rows.oddities[i].data() || std::exchange(hasRemarked[i], true) ||
        (diags[i] == Diag::NaNInCell && !combinesRows))
      continue;
    note(chunk.diagnose(rows.oddities[i], diags[i], {quote(rows.oddities[i])}));
  }
}

void Review::warnOfRounding(const Chunk &chunk, const Rows &rows) {
  for (const FieldRemark &rounded : rows.roundedFields) {
    if (hasWarnedOfRounding[rounded.column])
      continue;
    hasWarnedOfRounding[rounded.column] = true;
    const std::string &name = program.columns[rounded.column].name;
    const Diagnostic warning =
        chunk.diagnose(rounded.field, Diag::RoundedWholeNumber,
                       {quote(name), rounded.text, formatWhole(rounded.value),
                        remedyForRounding(name, rounded.text)});
    reportWarnings(program.options(), {&warning, 1});
  }
}

void Review::notePassage(const Passage &passage, Diag diag) const {
  if (!passage.asRow)
    return;
  const std::string first = std::to_string(passage.first);
  Diagnostic remark =
      makeDiagnostic(diag, {passage.first == passage.last
                                ? "line " + first
                                : "lines " + first + " to " + std::to_string(passage.last)});
  remark.file = fileName;
  remark.line = passage.first;
  remark.column = 1;
  note(remark);
}

void Review::finish() {
  // If no number ever followed, these lines were not units: the columns are just text.
  if (units.asRow && !hasSeenNumber)
    throw Error(*units.asRow);
  notePassage(units, Diag::UnitLines);
  notePassage(notes, Diag::NoteLines);
  if (total)
    reportWarnings(program.options(), {&*total, 1});
  hasSeenNumber = isAfterBlank = isAfterHeader = false;
  units = notes = {};
  unitLines.clear();
  total.reset();
}

} // namespace rpn
