#include "common/Tool.h"

#include "common/Report.h"
#include "rpn/detail/Passes.h"

#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <filesystem>

namespace rpn::tools {

static void printPhase(std::string_view phase, double seconds) {
  (void)std::fprintf(stderr, "%10.3f ms  %.*s\n", seconds * 1e3, static_cast<int>(phase.size()),
                     phase.data());
}

static std::vector<std::string> splitNames(const std::string &list) {
  std::vector<std::string> names = CLI::detail::split(list, ',');
  for (std::string &name : names)
    CLI::detail::trim(name);
  return names;
}

/// A file's name tends to end in a point and letters, or else to have no operator.
static bool looksLikeProgram(const std::string &word) {
  const std::size_t point = word.find_last_not_of("abcdefghijklmnopqrstuvwxyz");
  const bool hasEnding = point < word.size() - 1 && word[point] == '.';
  return !hasEnding && word != "-" &&
         (word.find_first_of(" +*^()<>?;") != std::string::npos ||
          word.find_first_not_of("0123456789./-") == std::string::npos);
}

Tool::Tool(const std::string &name, const std::string &description, const std::string &examples)
    : app(description, name),
      inlineOption(app.add_option("-e", inlineText, "The program itself, in place of a file")) {
  app.footer(examples);
  app.get_formatter()->column_width(36);
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  app.set_version_flag("--version", name + ' ' + version());
  addChoice("--syntax", options.syntax,
            {{"auto", Syntax::Auto},
             {"postfix", Syntax::Postfix},
             {"infix", Syntax::Infix},
             {"ir", Syntax::IR},
             {"muparser", Syntax::MuParser}},
            "How to read the program (default: by its file name or its text)");
  addNames("--params", options.params, "Declare the parameters and their order, as in x,y,n:int");
  app.add_option_function<std::string>(
         "--grad",
         [this](const std::string &list) { options.gradients.push_back(splitNames(list)); },
         "Add the derivatives by these parameters; twice for second ones")
      ->type_name("NAMES")
      ->trigger_on_parse();
  app.add_flag("-g", options.debugInfo, "Add debug information for gdb");
  addChoice("-O", options.optLevel, {{"0", 0}, {"1", 1}, {"2", 2}, {"3", 3}},
            "Optimisation level (default: 2)");
  addChoice("--math", options.math,
            {{"strict", Math::Strict}, {"standard", Math::Standard}, {"fast", Math::Fast}},
            "Floating-point mode (default: standard)");
  addChoice("--overflow", options.overflow, {{"error", Overflow::Error}, {"wrap", Overflow::Wrap}},
            "What integer overflow does (default: error)");
  addChoice("--precision", options.precision,
            {{"32", Precision::Single}, {"64", Precision::Double}},
            "The bits of every float (default: 64)");
  app.add_flag("--check-finite", options.checkFinite,
               "Stop at the first operation that gives inf or nan");
  addChoice("--warnings", options.warnings,
            {{"report", Warnings::Report}, {"error", Warnings::Error}, {"off", Warnings::Off}},
            "What becomes of warnings (default: report)");
  options.onWarning = [](const Diagnostic &warning) { report(warning); };
  addCount("--max-steps", options.limits.steps, "Stop after N loop iterations and calls");
  app.add_flag_callback(
      "--time", [this] { options.onPhase = printPhase; }, "Print how long each phase takes");
  addPrintAfter();
}

void Tool::addPrintAfter() {
  std::vector<std::pair<std::string, std::string>> passes{{"parse", "parse"}};
  for (const detail::PassDescription &pass : detail::listPasses())
    if (!pass.isPipeline)
      passes.emplace_back(pass.name, pass.name);
  passes.emplace_back("all", "all");
  auto print = [this](std::string_view pass, std::string_view ir) {
    if (printedPass != pass && printedPass != "all")
      return;
    const std::string text = "# IR after " + std::string(pass) + '\n' + std::string(ir);
    (void)std::fflush(stdout);
    (void)std::fwrite(text.data(), 1, text.size(), stderr);
  };
  addChoice("--print-after", printedPass, passes, "Print the IR to standard error after this pass")
      ->each([this, print](const std::string &) { options.onPass = print; });
}

CLI::Option *Tool::addCount(const std::string &flag, std::uint64_t &variable,
                            const std::string &help) {
  auto read = [&variable, flag](const std::string &given) {
    const auto count = Value::parse(given);
    if (!count || count->type() != ValueType::Int || count->asInt() < 1)
      throw CLI::ValidationError(flag + " needs a whole number from 1 up, not '" + given + "'");
    variable = static_cast<std::uint64_t>(count->asInt());
  };
  return app.add_option_function<std::string>(flag, read, help)->type_name("N");
}

CLI::Option *Tool::addNames(const std::string &flag, std::vector<std::string> &names,
                            const std::string &help) {
  auto read = [&names](const std::string &list) { names = splitNames(list); };
  return app.add_option_function<std::string>(flag, read, help)->type_name("NAMES");
}

CLI::Option *Tool::addRepeatable(const std::string &flag, std::vector<std::string> &words,
                                 const std::string &help) {
  auto add = [&words](const std::string &word) { words.push_back(word); };
  return app.add_option_function<std::string>(flag, add, help + "; repeatable")->trigger_on_parse();
}

std::string Tool::readProgram(const std::string &file, const std::string &outputPath) {
  if (hasInlineText() == !file.empty())
    throw Failure(file.empty() ? "no program; give a file, '-' or -e TEXT (see --help)"
                               : "give a file or -e, not both",
                  Failure::wrongCommandLine);
  if (hasInlineText())
    return inlineText;
  options.fileName = file == "-" ? "<stdin>" : file;
  if (isSameFile(file, outputPath))
    throw Failure("the output would overwrite the program '" + options.fileName +
                      "'; write it to another file",
                  Failure::wrongCommandLine);
  if (std::error_code ignored; looksLikeProgram(file) && !std::filesystem::exists(file, ignored))
    throw Failure("there is no file '" + file +
                  "'; if that is the program itself, put -e before it");
  return readFile(file, options.limits.sourceBytes);
}

int Tool::run(int argc, char **argv, const std::function<void()> &body) {
  try {
    app.parse(argc, argv);
    body();
    return 0;
  } catch (const ClosedPipe &) {
    return 0;
  } catch (const CLI::Success &request) {
    return app.exit(request);
  } catch (const CLI::ParseError &error) {
    report(Failure(std::string(error.what()) + " (see --help)"));
    return Failure::wrongCommandLine;
  } catch (const Failure &failure) {
    report(failure);
    return failure.status;
  } catch (const Error &error) {
    report(error);
  } catch (const std::bad_alloc &) {
    report(Failure("out of memory"));
  }
  return 1;
}

} // namespace rpn::tools
