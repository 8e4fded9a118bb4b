#include "Table/Records.h"

namespace rpn {

RecordReader::RecordReader(std::string_view text, char separator)
    : rest(text), separator(separator) {
  for (const char c : {separator, '\n', '\r'})
    endsCell[static_cast<unsigned char>(c)] = true;
}

bool RecordReader::next(Record &record) {
  if (rest.empty())
    return false;
  record.cells.clear();
  record.unclosedQuote = nullptr;
  const char *at = rest.data();
  const char *const end = at + rest.size();
  for (bool hasMore = true; hasMore; at += hasMore ? 1 : 0) {
    const char *start = at;
    while (at != end && *at == ' ' && separator != ' ')
      ++at;
    // A doubled quote closes the cell and opens it again.
    for (const char *opening = at; at != end && *at == '"';) {
      at = std::find(at + 1, end, '"');
      record.unclosedQuote = at == end ? opening : nullptr;
      at += at == end ? 0 : 1;
    }
    while (at != end && !endsCell[static_cast<unsigned char>(*at)])
      ++at;
    record.cells.emplace_back(start, at);
    hasMore = at != end && *at == separator;
  }
  record.text = rest.substr(0, at - rest.data());
  record.ending = {at, at == end ? 0U : std::string_view(at, end).starts_with("\r\n") ? 2U : 1U};
  rest.remove_prefix(record.text.size() + record.ending.size());
  return true;
}

bool Record::isBlank() const {
  return std::ranges::all_of(cells, [](std::string_view cell) {
    return cell.find_first_not_of(" \t") == std::string_view::npos;
  });
}

static std::string_view trimSpaces(std::string_view text) {
  constexpr std::string_view noBreakSpace = "\xC2\xA0";
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    text.remove_prefix(text.starts_with(' ') || text.starts_with('\t') ? 1
                       : text.starts_with(noBreakSpace)                ? 2
                                                                       : 0);
    text.remove_suffix(text.ends_with(' ') || text.ends_with('\t') ? 1
                       : text.ends_with(noBreakSpace)              ? 2
                                                                   : 0);
  }
  return text;
}

std::string_view trimCell(std::string_view cell) {
  cell = trimSpaces(cell);
  const bool isQuoted = cell.size() >= 2 && cell.front() == '"' && cell.back() == '"';
  return isQuoted ? trimSpaces(cell.substr(1, cell.size() - 2)) : cell;
}

std::string quoteCell(std::string_view text, char separator) {
  if (text.find_first_of(std::string{separator, '"', '\r', '\n'}) == std::string_view::npos)
    return std::string(text);
  std::string cell = "\"";
  for (const char c : text)
    cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::size_t countLines(std::string_view text) {
  std::size_t count = std::ranges::count(text, '\n');
  for (std::size_t at = text.find('\r'); at != std::string_view::npos; at = text.find('\r', at + 1))
    count += text.substr(at).starts_with("\r\n") ? 0 : 1;
  return count;
}

} // namespace rpn
