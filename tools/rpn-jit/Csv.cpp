#include "rpn-jit/Csv.h"

#include "Platform/Terminal.h"
#include "rpn-jit/Arguments.h"

#include <chrono>
#include <filesystem>
#include <utility>

namespace rpn::tools {

namespace {
/// One line on the terminal, once a run has taken a while.
class Progress {
public:
  /// `file` is null if there are several.
  Progress(std::FILE *file, bool outputIsTerminal)
      : isShown(isTerminal(stderr) && !outputIsTerminal) {
    if (file)
      total = static_cast<double>(sizeOfRegularFile(file));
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

static constexpr std::string_view reductionChoices = "sum|min|max|mean|product";

static Reduction reductionNamed(const std::string &name) {
  const std::map<std::string, Reduction> known{{"sum", Reduction::Sum},
                                               {"min", Reduction::Min},
                                               {"max", Reduction::Max},
                                               {"mean", Reduction::Mean},
                                               {"product", Reduction::Product}};
  if (!known.contains(name))
    throw Failure("--reduce must be one of " + std::string(reductionChoices) + ", not '" + name +
                      "'",
                  Failure::wrongCommandLine);
  return known.at(name);
}

static std::string shownName(const std::string &path) { return path == "-" ? "<stdin>" : path; }

/// Whether each can be read a second time.
static bool areRegularFiles(std::span<const std::string> paths) {
  return std::ranges::all_of(paths, [](const std::string &path) {
    std::error_code ignored;
    return path != "-" && std::filesystem::is_regular_file(path, ignored);
  });
}

CsvMode::CsvMode(Tool &tool)
    : tool(tool),
      option(tool.addRepeatable("--csv", paths,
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
      tool.addRepeatable("--reduce", reductionNames, "Print only this summary of the results")
          ->type_name(std::string(reductionChoices)),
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
      tool.addRepeatable("--comment", table.comments, "Pass over lines that start with this text")
          ->type_name("TEXT"),
      tool.addRepeatable("--where", table.moreConditions, "Keep only the rows for which this holds")
          ->type_name("FORMULA"),
  };
  for (CLI::Option *each : options)
    each->needs(option)->group("Tables");
  option->group("Tables");
  tool.addCount("--threads", threads, "Use at most N threads (default: all cores)")
      ->group("Tables");
}

void CsvMode::checkPaths(const OutputFile &output) const {
  const auto fromStandardInput = std::ranges::count(paths, "-");
  if (fromStandardInput != 0 && tool.options.fileName == "<stdin>")
    throw Failure("the program and the table cannot both be standard input",
                  Failure::wrongCommandLine);
  if (fromStandardInput > 1)
    throw Failure("standard input can be read only once", Failure::wrongCommandLine);
  for (const std::string &path : paths) {
    // In place the table only gains columns, unless it loses rows or its compression, gains the
    // rows of other files, or is read while it grows.
    const bool isChanged = table.reduction || !table.moreConditions.empty() || paths.size() > 1 ||
                           path.ends_with(".gz") || path.ends_with(".zst");
    if (isSameFile(path, output.name()) && (isChanged || !output.isReplacedOnCommit()))
      throw Failure("the output would overwrite the table '" + shownName(path) +
                        "'; write it to another file",
                    Failure::wrongCommandLine);
  }
}

void CsvMode::run(std::string_view program, std::span<const std::string> words,
                  OutputFile &output) {
  for (const std::string &name : reductionNames) {
    const Reduction reduction = reductionNamed(name);
    table.reduction = table.reduction.value_or(reduction);
    if (reduction != table.reduction && std::ranges::count(table.moreReductions, reduction) == 0)
      table.moreReductions.push_back(reduction);
  }
  std::erase(table.moreConditions, "");
  if (std::ranges::count(table.comments, "") != 0)
    throw Failure("--comment needs the text with which a comment starts",
                  Failure::wrongCommandLine);
  checkPaths(output);
  table.fileName = shownName(paths.front());
  table.threads = static_cast<unsigned>(std::min<std::uint64_t>(threads, UINT16_MAX));
  table.headerLine = headerLine;
  Arguments given;
  table.values = given.read(words, tool.options);
  // Only one file is open at a time, however many there are.
  auto input = std::make_unique<InputFile>(paths.front());
  std::size_t current = 0;
  Progress progress(paths.size() == 1 ? input->stream() : nullptr,
                    output.isTerminal() && !table.reduction);
  table.nextFile = [&]() -> std::optional<std::string> {
    if (current + 1 == paths.size())
      return std::nullopt;
    input = std::make_unique<InputFile>(paths[++current]);
    return shownName(paths[current]);
  };
  if (paths.size() == 1 ? input->canRewind() : areRegularFiles(paths))
    table.rewind = [&] {
      if (std::exchange(current, 0) != 0)
        input = std::make_unique<InputFile>(paths.front());
      input->rewind();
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
        const std::size_t size = input->read(buffer);
        progress.advance(size);
        return size;
      },
      [&](std::string_view text) { output.write(text); });
}

} // namespace rpn::tools
