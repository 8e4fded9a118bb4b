#include "Table/Output.h"

#include "Table/Cells.h"
#include "Table/Records.h"

namespace rpn {

static std::string newlineOf(const Header &header) {
  return header.ending.empty() ? "\n" : header.ending;
}

std::string extendHeader(const TableProgram &program, TextStream &stream) {
  const Header &header = program.header;
  std::string text = std::string(stream.byteOrderMark) + stream.take(header.size);
  stream.take(header.ending.size());
  for (const Variable &result : program.prepared().results) {
    text += header.separator;
    text +=
        quoteCell(result.name.empty() ? "result" : stream.encode(result.name), header.separator);
  }
  return text + newlineOf(header);
}

std::string extendRows(const TableProgram &program, const Chunk &chunk, const Rows &rows,
                       std::span<const Cell> results) {
  const std::span<const Variable> variables = program.prepared().results;
  const char separator = program.header.separator;
  std::string text;
  text.reserve(chunk.text.size() + 26 * results.size());
  std::size_t row = 0;
  for (const Line &line : rows.lines) {
    text += line.text;
    const Cell *column = results.data();
    for (std::size_t i = 0; line.kind != Line::Blank && i < variables.size(); ++i) {
      const std::size_t width = portCountOf(variables[i].type);
      text += separator;
      if (line.kind == Line::Row)
        appendCell(text, column + row * width, variables[i].type, program.decimalMark, separator);
      column += rows.count * width;
    }
    text += line.ending;
    if (line.ending.empty())
      text += newlineOf(program.header);
    row += line.kind == Line::Row ? 1 : 0;
  }
  return text;
}

std::string summarize(const PreparedProgram &program, const Totals &totals) {
  const std::vector<Value> values = totals.finish(program.module.wraps);
  std::string text;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::string &name = program.results[i].name;
    text += (name.empty() ? "" : name + " = ") + values[i].toString() + '\n';
  }
  return text;
}

} // namespace rpn
