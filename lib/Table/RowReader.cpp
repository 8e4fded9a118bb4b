#include "Table/RowReader.h"

#include "Engine/Warnings.h"
#include "Table/BadLines.h"
#include "Table/TextLines.h"

namespace rpn {
namespace {

using Content = FieldReader::Content;

class RowReader {
public:
  RowReader(const TableProgram &program, const Chunk &chunk, Rows &rows)
      : program(program), header(program.header), width(header.names.size()), chunk(chunk),
        rows(rows) {}

  void run() {
    const std::size_t most = countLines(chunk.text) + 1;
    rows.lines.reserve(most);
    for (RecordReader reader(chunk.text, header.splitting); reader.next(record);) {
      if (record.longQuote || record.unclosedQuote) [[unlikely]]
        checkQuotes(program, chunk, record);
      if (record.isComment) [[unlikely]] {
        add(Line::Comment);
      } else if (record.isBlank()) [[unlikely]] {
        add(width > 1 && record.fields.size() == width ? Line::Padded : Line::Blank);
      } else if (header.isRepeatedBy(record.text)) [[unlikely]] {
        note(Oddity::RepeatedHeader, record.text);
        add(Line::Header);
      } else {
        if (const std::size_t needed = (rows.count + 1) * program.rowWidth;
            needed > rows.inputs.size())
          rows.inputs.resize(std::min(most * program.rowWidth, 2 * needed + (32 << 10)));
        if (hasNumberForName && record.fields[0] == header.names[0]) [[unlikely]]
          note(Oddity::OtherHeader, record.text);
        if (!readPlainRow())
          readOtherLine();
        if (mayMissMarks && rows.lines.back().kind == Line::Row && startsWithMark()) [[unlikely]]
          note(Oddity::RowWithMark, record.fields[0]);
      }
    }
  }

private:
  Line &add(Line::Kind kind) {
    Line &line = rows.lines.emplace_back();
    line.text = record.text;
    line.ending = record.ending;
    line.kind = kind;
    return line;
  }
  void note(Oddity oddity, std::string_view place) {
    std::string_view &first = rows.oddities[static_cast<std::size_t>(oddity)];
    first = first.data() ? first : place;
  }

  /// The fast path, for a row of the right width whose used fields are all short numbers.
  bool readPlainRow() {
    if (!mayHavePlainRows || record.fields.size() != width || record.startsWithHash())
      return false;
    Cell *number = &rows.inputs[rows.count * program.rowWidth];
    for (const ColumnParam &column : program.columns)
      if (!readShortNumber(record.fields[column.position], column.format, *number++))
        return false;
    number->i = 0;
    add(Line::Row).hasNumber = true;
    ++rows.count;
    return true;
  }

  void readOtherLine() {
    readFields();
    record.fields.size() == width && !hasText && !record.startsWithHash() ? addRow() : sortOut();
  }

  [[nodiscard]] bool startsWithMark() const {
    const std::string_view first = record.fields[0];
    return !first.empty() && (first[0] < '0' || first[0] > '9') && isCommentMark(first) &&
           !header.fieldReader.isMissing(first);
  }

  /// Parses the used fields into the next row of inputs. They are kept only if addRow() follows.
  void readFields() {
    Cell *number = &rows.inputs[rows.count * program.rowWidth];
    std::uint64_t gaps = 0;
    hasText = hasNumber = false;
    for (std::size_t i = 0; const ColumnParam &column : program.columns) {
      const std::string_view field = column.position < record.fields.size()
                                         ? record.fields[column.position]
                                         : std::string_view();
      const Content content = header.fieldReader.read(field, column.format, number, currency);
      hasText |= content == Content::Text;
      hasNumber |= content == Content::Number;
      gaps |= content == Content::Missing ? GapBits::bitOf(i) : 0;
      const ValueType type = column.format.type;
      const bool isLarge = mayRoundWholeNumbers(type) &&
                           !(std::fabs(number->f) < static_cast<double>(largestDenseWholeOf(type)));
      if ((isLarge || !currency.empty()) && content == Content::Number) [[unlikely]]
        pending.push_back({i, field, currency, isLarge ? number->f : 0});
      currency.clear();
      number += portCountOf(type);
      ++i;
    }
    number->i = static_cast<std::int64_t>(gaps);
  }

  void addRow() {
    add(Line::Row).hasNumber = hasNumber || program.columns.empty();
    rows.gaps |= rows.inputs[++rows.count * program.rowWidth - 1].i;
    for (const FieldRemark &each : pending)
      remarkOn(each);
    pending.clear();
  }

  void remarkOn(const FieldRemark &remark) {
    auto isInColumn = [&](const FieldRemark &other) { return other.column == remark.column; };
    if (const auto first = std::ranges::find_if(rows.currencies, isInColumn);
        !remark.text.empty() &&
        (first == rows.currencies.end() ||
         (first->text != remark.text && std::ranges::count_if(rows.currencies, isInColumn) == 1)))
      rows.currencies.push_back(remark);
    if (std::isnan(remark.value))
      return note(Oddity::NotANumber, remark.field);
    if (remark.value == 0 || !heedsWarnings(program.options()) ||
        std::ranges::any_of(rows.roundedFields, isInColumn))
      return;
    const FieldFormat &format = program.columns[remark.column].format;
    const double rounded = convertValue(remark.value, format.type).asFloat();
    if (auto number = header.fieldReader.findRoundedWhole(remark.field, format, rounded))
      rows.roundedFields.push_back({remark.column, remark.field, std::move(*number), rounded});
  }

  /// Classifies a line that has the wrong width, text in a used column, or a leading '#'.
  void sortOut() {
    const bool isTrailed = !header.splitting.isAligned && record.fields.size() > width &&
                           std::all_of(record.fields.begin() + width, record.fields.end(),
                                       [](auto field) { return trimSpaces(field).empty(); });
    const bool isWhole = record.fields.size() == width || isTrailed;
    const bool hasHash = record.startsWithHash() && !header.fieldReader.isMissing(record.fields[0]);
    const TextLine line(program, record, isWhole);
    if (hasHash && (!isWhole || hasText || header.isNumeric[0])) {
      note(Oddity::Comment, record.text);
      add(Line::Comment);
    } else if (header.isTitle(record.text)) {
      note(Oddity::RepeatedHeader, record.text);
      add(Line::Comment);
    } else if (line.isText(hasText, hasNumber)) {
      Line &added = add(Line::Text);
      added.mayBeUnits = line.mayBeUnits();
      added.mayBeNote = line.mayBeNote();
    } else if (hasText || (!isWhole && (record.fields.size() > width ||
                                        header.splitting.isAligned || record.strayQuote))) {
      throw describeBadLine(program, chunk, record.text);
    } else {
      if (hasHash && !header.rowsStartWithHash)
        note(Oddity::RowWithHash, record.fields[0]);
      addRow();
      fitToHeader(rows.lines.back());
    }
    pending.clear();
  }

  void fitToHeader(Line &line) {
    const std::size_t count = record.fields.size();
    if (count > width) {
      line.text = {record.text.begin(), record.fields[width - 1].end()};
      if (!header.rowsEndInSeparator)
        note(Oddity::TrailingSeparator, record.text);
    } else if (count < width) {
      line.shortfall = width - count;
      // The row is not really short if it is the header that ends in a separator.
      if (std::any_of(header.names.begin() + count, header.names.end(),
                      [](auto &name) { return !name.empty(); }))
        note(Oddity::ShortRow, record.text);
    }
  }

  const TableProgram &program;
  const Header &header;
  const std::size_t width;
  const Chunk &chunk;
  Rows &rows;
  /// A used column has a number for its name, such as a year. A second, different header of that
  /// kind would pass for a row, so run() looks for the first column's name.
  const bool hasNumberForName =
      hasLetter(header.names[0]) && std::ranges::any_of(program.columns, [&](const auto &column) {
        return header.fieldReader.isNumber(column.name);
      });
  /// The first column is numeric but unused, so parsing would not notice a comment mark there.
  const bool mayMissMarks =
      header.isNumeric[0] && std::ranges::count(program.columns, 0, &ColumnParam::position) == 0;
  const bool mayHavePlainRows =
      program.table.missing.empty() && std::ranges::all_of(program.columns, [](const auto &column) {
        return column.format.type == ValueType::Float || column.format.type == ValueType::Int;
      });

  // The state of the current line.
  Record record;
  bool hasText = false;
  bool hasNumber = false;
  std::string currency;
  /// The line's fields with a currency sign or a large value, which count only if the line is a
  /// row.
  std::vector<FieldRemark> pending;
};

} // namespace

Rows readRows(const TableProgram &program, const Chunk &chunk, std::vector<Line> storage) {
  storage.clear();
  Rows rows;
  rows.lines = std::move(storage);
  try {
    RowReader(program, chunk, rows).run();
  } catch (const Error &) {
    rows.error = std::current_exception();
  }
  return rows;
}

} // namespace rpn
