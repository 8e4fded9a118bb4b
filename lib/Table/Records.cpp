#include "Table/Records.h"

namespace rpn {

RecordReader::RecordReader(std::string_view text, const Splitting &splitting)
    : rest(text), splitting(splitting) {
  for (const char c : {splitting.separator, splitting.isAligned ? '\t' : '\n', '\n', '\r'})
    endsField[static_cast<unsigned char>(c)] = true;
}

const char *RecordReader::skipQuoted(const char *at, Record &record) const {
  const char *const opening = at;
  const char *const end = rest.data() + rest.size();
  // A doubled quote closes the field and opens it again.
  while (at != end && *at == '"') {
    for (++at; at != end && *at != '"'; ++at)
      if (*at == '\n' || *at == '\r')
        record.longQuote = record.longQuote ? record.longQuote : opening;
    record.unclosedQuote = at == end ? opening : nullptr;
    at += at == end ? 0 : 1;
  }
  const char *after = at;
  while (after != end && isSpaceOrTab(*after) && !endsField[static_cast<unsigned char>(*after)])
    ++after;
  if (after != end && !endsField[static_cast<unsigned char>(*after)] &&
      (!record.strayQuote || opening == record.longQuote))
    record.strayQuote = opening;
  return at;
}

bool RecordReader::next(Record &record) {
  if (rest.empty())
    return false;
  record.fields.clear();
  record.unclosedQuote = record.longQuote = record.strayQuote = nullptr;
  const char *at = rest.data();
  const char *const end = at + rest.size();
  auto skipAlignment = [&] {
    while (at != end && isSpaceOrTab(*at))
      ++at;
    return at != end && !endsField[static_cast<unsigned char>(*at)];
  };
  if (splitting.isAligned)
    skipAlignment();
  record.isComment = std::ranges::any_of(splitting.comments, [&](const std::string &start) {
    return !start.empty() &&
           (rest.starts_with(start) || std::string_view(at, end).starts_with(start));
  });
  if (record.isComment) [[unlikely]] {
    at = std::find_if(at, end, [](char c) { return c == '\n' || c == '\r'; });
    record.fields.emplace_back(rest.data(), at);
  }
  for (bool hasMore = !record.isComment; hasMore;) {
    const char *start = at;
    while (at != end && *at == ' ' && splitting.separator != ' ')
      ++at;
    if (at != end && *at == '"' && splitting.hasQuotes)
      at = skipQuoted(at, record);
    while (at != end && !endsField[static_cast<unsigned char>(*at)])
      ++at;
    record.fields.emplace_back(start, at);
    hasMore = splitting.isAligned ? skipAlignment() : at != end && *at == splitting.separator;
    at += hasMore && !splitting.isAligned ? 1 : 0;
  }
  record.text = rest.substr(0, at - rest.data());
  record.ending = {at, at == end ? 0U : std::string_view(at, end).starts_with("\r\n") ? 2U : 1U};
  rest.remove_prefix(record.text.size() + record.ending.size());
  return true;
}

std::string_view trimSpaces(std::string_view text) {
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

std::string_view trimField(std::string_view field) {
  field = trimSpaces(field);
  const bool isQuoted = field.size() >= 2 && field.front() == '"' && field.back() == '"';
  return isQuoted ? trimSpaces(field.substr(1, field.size() - 2)) : field;
}

std::string quoteField(std::string_view text, char separator) {
  if (text.find_first_of(std::string{separator, '"', '\r', '\n'}) == std::string_view::npos)
    return std::string(text);
  std::string field = "\"";
  for (const char c : text)
    field.append(c == '"' ? 2 : 1, c);
  return field + '"';
}

std::size_t countLines(std::string_view text) {
  // The count for a block fits a byte, so the loop vectorises with one counter in each byte lane.
  constexpr std::size_t block = 224;
  std::size_t count = 0;
  for (std::size_t at = 0; at < text.size(); at += block) {
    std::uint8_t inBlock = 0;
    for (const char c : text.substr(at, block))
      inBlock += c == '\n' ? 1 : 0;
    count += inBlock;
  }
  for (std::size_t at = text.find('\r'); at != std::string_view::npos; at = text.find('\r', at + 1))
    count += text.substr(at).starts_with("\r\n") ? 0 : 1;
  return count;
}

} // namespace rpn
