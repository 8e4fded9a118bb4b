// Commas, semicolons and tabs come first. Pipes, blanks and a header behind '#' are also found in
// ordinary text, so they count only where they explain more.
#include "Table/HeaderSearch.h"

#include "Basic/Unicode.h"

#include <set>

namespace rpn {

std::string nameIn(std::string_view field, const FieldReader &fieldReader) {
  std::string name = fieldReader.textOf(field);
  for (std::size_t at = name.find("\"\""); at != std::string::npos; at = name.find("\"\"", at + 1))
    name.erase(at, 1);
  return name;
}

namespace {

struct Candidate : HeaderLine {
  std::size_t matches = 0;
  std::size_t exactMatches = 0;
  /// Has as many fields as most of the rows below it.
  bool fits = false;
  /// The next row has a number.
  bool isAboveNumber = false;

  /// A title padded with separators has just one field that is not empty.
  [[nodiscard]] auto rank() const {
    const auto named =
        std::ranges::count_if(record.fields, [](auto field) { return !trimField(field).empty(); });
    return std::tuple(matches, fits, named > 1, exactMatches, record.fields.size() > 1);
  }
};

/// What a separator makes of a table without a header. The record is a typical one.
struct Survey : HeaderLine {
  /// Whether there are several columns with a number among them, and the share of numbers.
  std::pair<bool, double> score{};
  /// In a row of the typical width, which most have.
  bool hasDecimalComma = false;
};

class Search {
public:
  Search(const Chunk &sample, const TableOptions &options, const FieldReader &fieldReader,
         std::span<const std::string> wanted)
      : sample(sample), options(options), fieldReader(fieldReader), wanted(wanted) {
    const std::string_view text = sample.text;
    // Excel's way of announcing it.
    const bool isAnnounced = text.starts_with("sep=") && text.size() > 5 && isLineBreak(text[5]);
    if (options.separator != '\0' || isAnnounced) {
      usual = std::string(1, options.separator != '\0' ? options.separator : text[4]);
      unusual.clear();
    }
  }

  HeaderLine withHeader() {
    std::optional<Candidate> best = bestOf(usual, false);
    bool isAmbiguous = hasRival;
    for (const bool isBehindHash : {false, true}) {
      if (best && best->fits && best->matches == wanted.size() && best->record.fields.size() > 1)
        break;
      std::optional<Candidate> other =
          bestOf(isBehindHash ? usual + unusual : unusual, isBehindHash);
      if (other && other->fits && (!best || explainsMore(*other, *best))) {
        best = std::move(other);
        isAmbiguous = false;
      }
    }
    // R and pandas print a name before each row. That is refused later, with the remedy.
    if (best && best->matches == 0 && !unusual.empty()) {
      rowsHaveNames = true;
      if (auto other = bestOf({&TableOptions::blanks, 1}, false);
          other && other->fits && other->exactMatches != 0)
        return std::move(*other);
    }
    if (!best)
      throwError(Diag::NoHeader, {quote(sample.fileName)});
    if (isAmbiguous)
      throw Error({sample.diagnose(best->record.text, Diag::AmbiguousSeparator)});
    refuseMarkAsName(*best);
    return std::move(*best);
  }

  /// The separator that makes numbers of the greatest share of the fields. A decimal comma makes
  /// numbers too, so a comma yields to a separator whose fields have one.
  HeaderLine withoutHeader() {
    std::optional<Survey> best;
    for (const char separator : usual + unusual) {
      std::optional<Survey> other = survey(separator);
      if (!other || (separator == ',' && options.decimalMark == ',' && !unusual.empty() &&
                     sample.text.find('"') == std::string::npos))
        continue;
      const bool isRival = best && best->splitting.separator == ',' && other->hasDecimalComma &&
                           other->score.first && options.decimalMark != '.';
      if (isRival && other->splitting.isAligned && other->score <= best->score)
        throw Error({sample.diagnose(best->record.text, Diag::AmbiguousSeparator)});
      if (!best || isRival || other->score > best->score)
        best = std::move(other);
    }
    if (!best)
      throwError(Diag::NoRows, {quote(sample.fileName)});
    return std::move(*best);
  }

private:
  /// Above three columns, `# x y` may lack a name, or may call the first column '#'.
  void refuseMarkAsName(const Candidate &header) const {
    const std::string_view first = header.record.fields.front();
    if (!header.fits || !header.splitting.isAligned || options.headerLine != 0 ||
        header.matches == 0 || !isCommentMark(first))
      return;
    const std::size_t offset = header.record.text.data() - sample.text.data();
    const std::size_t line = 1 + countLines(std::string_view(sample.text).substr(0, offset));
    throw Error({sample.diagnose(first, Diag::MarkBeforeHeader, {quote(first), line})});
  }

  [[nodiscard]] Splitting splittingOf(char separator) const {
    const bool isAligned = separator == TableOptions::blanks;
    Splitting splitting{isAligned ? ' ' : separator, isAligned, options.quoting != Quoting::None};
    for (const std::string &start : options.comments)
      if (std::string encoded = encode(start, sample.encoding);
          decode(encoded, sample.encoding) == start)
        splitting.comments.push_back(std::move(encoded));
    return splitting;
  }

  [[nodiscard]] std::vector<Record> recordsOf(const Splitting &splitting) const {
    constexpr std::size_t mostRecords = 200;
    std::vector<Record> records;
    RecordReader reader(sample.text, splitting);
    for (Record record; records.size() < mostRecords && reader.next(record);)
      if (!record.isBlank() && !record.isComment && !record.unclosedQuote &&
          !record.text.starts_with("sep="))
        records.push_back(record);
    return records;
  }

  [[nodiscard]] std::optional<Survey> survey(char separator) const {
    std::vector<Record> records = recordsOf(splittingOf(separator));
    std::erase_if(records, [](const Record &each) { return each.startsWithHash(); });
    std::map<std::size_t, std::size_t> widths;
    for (const Record &record : records)
      ++widths[record.fields.size()];
    const auto typical = std::ranges::max_element(records, {}, [&](const Record &each) {
      return std::pair(widths[each.fields.size()], each.fields.size());
    });
    if (typical == records.end())
      return std::nullopt;
    const std::size_t width = typical->fields.size();
    Survey found{{splittingOf(separator), *typical}};
    double all = 0;
    double numbers = 0;
    for (const Record &record : records) {
      for (const std::string_view field : record.fields) {
        const bool isNumber = fieldReader.isNumber(field);
        ++all;
        numbers += isNumber || fieldReader.isMissing(field) ? 1 : 0;
        found.hasDecimalComma |= isNumber && record.fields.size() == width &&
                                 2 * widths[width] > records.size() &&
                                 field.find(',') < trimSpaces(field).size() - 1;
      }
    }
    found.score = {width > 1 && numbers != 0, numbers / all};
    return found;
  }

  [[nodiscard]] bool hasNumber(const Record &row) const {
    return std::ranges::any_of(row.fields, [&](auto field) { return fieldReader.isNumber(field); });
  }

  /// Where no name is found either way, several columns of numbers are likelier than one of text.
  static bool explainsMore(const Candidate &other, const Candidate &best) {
    if (other.matches != 0 || best.matches != 0)
      return std::pair(other.matches, other.fits) > std::pair(best.matches, best.fits);
    return best.record.fields.size() == 1 && other.record.fields.size() > 1 && other.isAboveNumber;
  }

  [[nodiscard]] Candidate judge(HeaderLine line, std::span<const Record> below) const {
    Candidate candidate{std::move(line)};
    std::set<std::string> names;
    for (const std::string_view field : candidate.record.fields) {
      const std::string name = nameIn(field, fieldReader);
      candidate.exactMatches += std::ranges::count(wanted, name);
      names.insert(toLowerCase(name));
    }
    candidate.matches = std::ranges::count_if(
        wanted, [&](const auto &name) { return names.contains(toLowerCase(name)); });
    const std::size_t width = candidate.record.fields.size();
    std::size_t rows = 0;
    std::size_t alike = 0;
    for (const Record &row : below) {
      const bool isAlike =
          row.fields.size() == width ||
          (row.fields.size() == width + 1 && (row.fields.back().empty() || rowsHaveNames));
      if (row.startsWithHash() && !isAlike)
        continue;
      if (rows++ == 0)
        candidate.isAboveNumber = hasNumber(row);
      alike += isAlike ? 1 : 0;
    }
    candidate.fits = 2 * alike >= rows;
    return candidate;
  }

  static bool dropHash(HeaderLine &line) {
    const std::string_view text = line.record.text;
    Record rest;
    if (!line.record.startsWithHash() ||
        !RecordReader(text.substr(std::min(text.find_first_not_of("# \t"), text.size())),
                      line.splitting)
             .next(rest))
      return false;
    line.record.fields = rest.fields;
    return true;
  }

  std::optional<Candidate> bestOf(std::string_view separators, bool isBehindHash) {
    std::optional<Candidate> best;
    hasRival = false;
    for (const char separator : separators) {
      const std::vector<Record> records = recordsOf(splittingOf(separator));
      const auto lastNumber = std::find_if(records.rbegin(), records.rend(),
                                           [&](const Record &row) { return hasNumber(row); });
      for (auto record = records.begin(); record != records.end(); ++record) {
        const char *start = record->text.data();
        HeaderLine line{splittingOf(separator), *record};
        if ((isBehindHash && !dropHash(line)) ||
            (options.headerLine != 0 &&
             options.headerLine != 1 + countLines({sample.text.data(), start})))
          continue;
        Candidate candidate = judge(std::move(line), {record + 1, records.end()});
        // A line with no number left below it is a note, whatever words it has.
        candidate.fits &= record == records.begin() || lastNumber == records.rend() ||
                          record + 1 < lastNumber.base() ||
                          usual.find(separator) != std::string::npos;
        const bool ties = best && candidate.rank() == best->rank();
        if (!best || candidate.rank() > best->rank() ||
            (ties && start < best->record.text.data())) {
          best = std::move(candidate);
          hasRival = false;
        } else if (ties && start == best->record.text.data() &&
                   candidate.record.fields.size() > 1) {
          hasRival = true;
        }
      }
    }
    return best;
  }

  const Chunk &sample;
  const TableOptions &options;
  const FieldReader &fieldReader;
  std::span<const std::string> wanted;
  std::string usual = ",;\t";
  std::string unusual{'|', TableOptions::blanks};
  /// Another separator does as well on the line that bestOf() has last given.
  bool hasRival = false;
  bool rowsHaveNames = false;
};

} // namespace

HeaderLine findHeader(const Chunk &sample, const TableOptions &options,
                      const FieldReader &fieldReader, std::span<const std::string> wanted) {
  Search search(sample, options, fieldReader, wanted);
  return options.hasHeader ? search.withHeader() : search.withoutHeader();
}

} // namespace rpn
