// The search splits the sample by each possible separator, and ranks every record as a candidate
// for the header. Commas, semicolons and tabs are tried first. Pipes, blanks and a header behind
// '#' also occur in ordinary text, so they win only if they explain the table better.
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
  /// How many of the wanted names the line has: in any letter case, and exactly.
  std::size_t matches = 0;
  std::size_t exactMatches = 0;
  /// The line has as many fields as at least half of the rows below it.
  bool fits = false;
  /// The next row has a number.
  bool isAboveNumber = false;

  /// The higher rank wins. `named` demotes a title that is padded with separators, which has just
  /// one field that is not empty.
  [[nodiscard]] auto rank() const {
    const auto named =
        std::ranges::count_if(record.fields, [](auto field) { return !trimField(field).empty(); });
    return std::tuple(matches, fits, named > 1, exactMatches, record.fields.size() > 1);
  }
};

/// How well one separator splits a table without a header. The record is a typical row.
struct Survey : HeaderLine {
  /// First, whether there are several columns and any number. Second, the share of fields that are
  /// numbers. Missing values count as numbers in both.
  std::pair<bool, double> score{};
  /// Most rows have the typical width, and one of those has a number with a comma in it.
  bool hasDecimalComma = false;
};

class Search {
public:
  Search(const Chunk &sample, const TableOptions &options, const FieldReader &fieldReader,
         std::span<const std::string> wanted)
      : sample(sample), options(options), fieldReader(fieldReader), wanted(wanted) {
    const std::string_view text = sample.text;
    // Excel announces the separator in a first line such as `sep=;`.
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
    // R and pandas print a name before each row, so rows have one field more than the header.
    // Accept the header here, so that the rows are refused later with a message that gives the
    // remedy.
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

  /// Chooses the separator under which the greatest share of the fields are numbers. Splitting at
  /// decimal commas also gives numbers, so the comma loses to a separator whose fields have those.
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
  /// Refuses a header such as `# x y` above three columns, which is ambiguous: a name may be
  /// missing, or the first column may be called '#'.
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

  /// Whether `other` is a better header than `best`. If neither has a wanted name, several columns
  /// of numbers are likelier than one column of text.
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
        // Under an unusual separator, a line below which no number is left is a note, whatever its
        // words.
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
  /// Another separator ranks as high on the line that bestOf() last returned.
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
