#include "Table/Output.h"

#include "Basic/Numbers.h"

#include <charconv>

namespace rpn {

/// The longest field is a complex number, with its quotes and its separator.
static constexpr std::size_t mostBytesInAField = 2 * maxFloatSize + 4;

static std::string_view newlineOf(const Header &header) {
  return header.ending.empty() ? std::string_view("\n") : header.ending;
}

static std::string namesOfResults(const TableProgram &program) {
  const Header &header = program.header;
  const char separator = header.splitting.separator;
  std::string text;
  for (const Variable &result : program.formula.prepared().results)
    text += separator +
            quoteField(result.name.empty() ? "result" : encode(result.name, header.sample.encoding),
                       separator);
  return text;
}

std::string extendHeader(const TableProgram &program, TextStream &stream) {
  const Header &header = program.header;
  std::string text(stream.byteOrderMark);
  if (!program.table.hasHeader)
    return text;
  text += stream.take(header.size);
  stream.take(header.ending.size());
  return (text + namesOfResults(program)).append(newlineOf(header));
}

static char *writeNumber(char *out, const Cell *number, ValueType type) {
  if (type == ValueType::Int)
    return std::to_chars(out, out + maxFloatSize, number->i).ptr;
  if (type == ValueType::Float)
    return writeFloat(out, number->f);
  const Value wide = isComplex(type) ? Value(std::complex(number[0].f, number[1].f)) : number->f;
  return std::ranges::copy(convertValue(wide, type).toString(), out).out;
}

/// Writes a separator and a result. `number` is in its wide form, or null if the result is missing.
/// NaN, in either part of a complex number, is written as missing too.
static char *writeField(char *out, const Cell *number, ValueType type,
                        const TableProgram &program) {
  const Splitting &splitting = program.header.splitting;
  *out++ = splitting.separator;
  if (!number || (type != ValueType::Int &&
                  (std::isnan(number[0].f) || (isComplex(type) && std::isnan(number[1].f)))))
    return splitting.isAligned ? std::copy_n("NA", 2, out) : out;
  char *end = writeNumber(out, number, type);
  if (program.decimalMark != '.')
    std::replace(out, end, '.', program.decimalMark);
  if (program.decimalMark != splitting.separator)
    return end;
  return std::ranges::copy(quoteField({out, end}, splitting.separator), out).out;
}

std::string extendRows(const TableProgram &program, const Rows &rows, const Outputs &outputs,
                       std::string storage) {
  const std::span<const Variable> variables = outputs.variables;
  const std::string names = namesOfResults(program);
  std::string text = std::move(storage);
  std::size_t size = 0;
  std::size_t row = 0;
  for (const Line &line : rows.lines) {
    if (line.kind == Line::Dropped)
      continue;
    const std::size_t most =
        line.text.size() + line.shortfall + names.size() + variables.size() * mostBytesInAField + 2;
    if (size + most > text.size())
      text.resize(
          std::max(size + most, std::min(size + size / 2 + (32 << 10), rows.lines.size() * most)));
    char *out = std::copy_n(line.text.data(), line.text.size(), text.data() + size);
    out = std::fill_n(out, line.shortfall, program.header.splitting.separator);
    if (line.kind == Line::Header)
      out = std::ranges::copy(names, out).out;
    const Cell *column = outputs.cells.data();
    for (std::size_t i = 0; line.kind <= Line::Padded && i < variables.size(); ++i) {
      const std::size_t width = portCountOf(variables[i].type);
      const bool isPresent = line.kind == Line::Row && !outputs.isMissing(i, row);
      out = writeField(out, isPresent ? column + row * width : nullptr, variables[i].type, program);
      column += outputs.count * width;
    }
    const std::string_view ending = line.ending.empty() ? newlineOf(program.header) : line.ending;
    out[0] = ending.front();
    out[1] = ending.back();
    size = out + ending.size() - text.data();
    row += line.kind == Line::Row ? 1 : 0;
  }
  text.resize(size);
  return text;
}

} // namespace rpn
