#include "rpn-jit/Csv.h"

#include "rpn-jit/Arguments.h"

#include <chrono>
#include <sys/stat.h>
#include <unistd.h>
#include <utility>

namespace rpn::tools {

namespace {
/// One line on the terminal, once a run has taken a while.
class Progress {
public:
  Progress(std::FILE *file, bool outputIsTerminal)
      : isShown(isatty(STDERR_FILENO) != 0 && !outputIsTerminal) {
    if (struct stat status{}; fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode))
      total = static_cast<double>(status.st_size);
  }
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;
  ~Progress() { erase(); }

  void erase() {
    if (std::exchange(hasDrawn, false))
      (void)std::fputs("\r\x1b[K", stderr);
  }

  void restart() { done = 0; }

  void advance(std::size_t bytes) {
    done += static_cast<double>(bytes);
    if (!isShown || Clock::now() < next)
      return;
    next = Clock::now() + std::chrono::milliseconds(200);
    hasDrawn = true;
    (void)std::fprintf(stderr, total > 0 ? "\r%.0f MB read (%.0f%%)" : "\r%.0f MB read", done / 1e6,
                       total > 0 ? 100 * done / total : 0);
  }

private:
  using Clock = std::chrono::steady_clock;

  bool isShown;
  bool hasDrawn = false;
  double done = 0;
  double total = 0;
  Clock::time_point next = Clock::now() + std::chrono::milliseconds(500);
};
} // namespace

CsvMode::CsvMode(Tool &tool)
    : tool(tool),
      option(tool.app
                 .add_option("--csv", path,
                             "Run on each row of this table, or of - for standard input")
                 ->type_name("FILE")) {
  auto readSeparator = [this](const std::string &given) {
    const std::string character = given == "tab" || given == "\\t" ? "\t"
                                  : given == "comma"               ? ","
                                  : given == "semicolon"           ? ";"
                                  : given == "pipe"                ? "|"
                                                                   : given;
    if (given == "blanks") {
      table.separator = TableOptions::blanks;
      return;
    }
    if (character.size() != 1 || character.find_first_of("\"\r\n.+-0123456789") == 0)
      throw CLI::ValidationError("--separator needs one character, or 'tab' or 'blanks'");
    table.separator = character[0];
  };
  const std::array options{
      tool.addChoice<std::optional<Reduction>>("--reduce", table.reduction,
                                               {{"sum", Reduction::Sum},
                                                {"min", Reduction::Min},
                                                {"max", Reduction::Max},
                                                {"mean", Reduction::Mean},
                                                {"product", Reduction::Product}},
                                               "Print only this summary of the results"),
      tool.app
          .add_option_function<std::string>("--separator", readSeparator,
                                            "What separates cells (default: detected)")
          ->type_name("CHAR|tab|blanks"),
      tool.addChoice("--decimal", table.decimalMark,
                     {{"point", '.'}, {"comma", ','}, {".", '.'}, {",", ','}},
                     "The decimal mark (default: detected)"),
      tool.addChoice("--encoding", table.encoding,
                     {{"utf-8", Encoding::Utf8},
                      {"utf-16le", Encoding::Utf16LE},
                      {"utf-16be", Encoding::Utf16BE},
                      {"windows-1252", Encoding::Windows1252}},
                     "The table's encoding (default: detected)"),
      tool.addCount("--header-line", headerLine, "The line of the header (default: detected)"),
      tool.app
          .add_flag_callback(
              "--no-header", [this] { table.hasHeader = false; },
              "Name the columns c1, c2 and so on")
          ->excludes("--header-line"),
      tool.app
          .add_option("--missing", table.missing,
                      "Take this text as a missing value; may be repeated")
          ->type_name("TEXT")
          ->allow_extra_args(false)
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll),
      tool.addChoice(
          "--quote", table.quoting,
          {{"auto", Quoting::Auto}, {"double", Quoting::Double}, {"none", Quoting::None}},
          "Whether quotes enclose cells (default: auto)"),
      tool.app.add_option("--where", table.where, "Keep only the rows for which this holds")
          ->type_name("FORMULA")
          ->multi_option_policy(CLI::MultiOptionPolicy::Throw),
  };
  for (CLI::Option *each : options)
    each->needs(option)->group("Tables");
  option->group("Tables");
  tool.addCount("--threads", threads, "Use at most N threads (default: all cores)")
      ->group("Tables");
}

void CsvMode::run(std::string_view program, std::span<const std::string> words,
                  OutputFile &output) {
  if (path == "-" && tool.options.fileName == "<stdin>")
    throw Failure("the program and the table cannot both be standard input",
                  Failure::wrongCommandLine);
  table.fileName = path == "-" ? "<stdin>" : path;
  // In place the table only gains columns, unless it loses rows or its compression, or is read
  // while it grows.
  const bool isChanged =
      table.reduction || !table.where.empty() || path.ends_with(".gz") || path.ends_with(".zst");
  if (isSameFile(path, output.name()) && (isChanged || !output.isReplacedOnCommit()))
    throw Failure("the output would overwrite the table '" + table.fileName +
                      "'; write it to another file",
                  Failure::wrongCommandLine);
  table.threads = static_cast<unsigned>(std::min<std::uint64_t>(threads, UINT16_MAX));
  table.headerLine = headerLine;
  Arguments given;
  table.values = given.read(words, tool.options);
  InputFile input(path);
  Progress progress(input.stream(), output.isTerminal() && !table.reduction);
  if (input.canRewind())
    table.rewind = [&] {
      input.rewind();
      progress.restart();
    };
  Options options = tool.options;
  options.onWarning = [&](const Diagnostic &warning) {
    progress.erase();
    tool.options.onWarning(warning);
  };
  mapTable(
      program, options, table,
      [&](std::span<char> buffer) {
        const std::size_t size = input.read(buffer);
        progress.advance(size);
        return size;
      },
      [&](std::string_view text) { output.write(text); });
}

} // namespace rpn::tools
