#include "common/Tool.h"

#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cstdlib>
#include <unistd.h>

namespace rpn::tools {

static void printPhase(std::string_view phase, double seconds) {
  (void)std::fprintf(stderr, "%10.3f ms  %.*s\n", seconds * 1e3, static_cast<int>(phase.size()),
                     phase.data());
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
             {"ir", Syntax::IR}},
            "How to read the program (default: by its file name or its text)");
  addNames("--params", options.params, "Declare the parameters and their order, as in x,y,n:int");
  addChoice("-O", options.optLevel, {{"0", 0}, {"1", 1}, {"2", 2}, {"3", 3}},
            "Optimisation level (default: 2)");
  addChoice("--math", options.math,
            {{"strict", Math::Strict}, {"standard", Math::Standard}, {"fast", Math::Fast}},
            "Floating-point mode (default: standard)");
  addChoice("--overflow", options.overflow, {{"error", Overflow::Error}, {"wrap", Overflow::Wrap}},
            "What integer overflow does (default: error)");
  app.add_flag("--check-finite", options.checkFinite,
               "Stop at the first operation that gives inf or nan");
  addCount("--max-steps", options.limits.steps, "Stop after N loop iterations and calls");
  app.add_flag_callback(
      "--time", [this] { options.onPhase = printPhase; }, "Print how long each phase takes");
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

CLI::Option *Tool::addNames(const std::string &flag, std::vector<std::string> &variable,
                            const std::string &help) {
  auto read = [&variable](const std::string &given) {
    for (const std::string &name : CLI::detail::split(given, ','))
      variable.push_back(CLI::detail::trim_copy(name));
  };
  return app.add_option_function<std::string>(flag, read, help)->type_name("NAMES");
}

std::string Tool::readProgram(const std::string &file) {
  if (hasInlineText() == !file.empty())
    throw Failure(file.empty() ? "no program; give a file, '-' or -e TEXT (see --help)"
                               : "give a file or -e, not both",
                  Failure::wrongCommandLine);
  if (hasInlineText())
    return inlineText;
  options.fileName = file == "-" ? "<stdin>" : file;
  return readFile(file, options.limits.sourceBytes);
}

static bool usesColor() {
  const char *terminal = std::getenv("TERM");      // NOLINT(concurrency-mt-unsafe)
  const char *disabled = std::getenv("NO_COLOR"); // NOLINT(concurrency-mt-unsafe)
  return isatty(STDERR_FILENO) != 0 && (!disabled || *disabled == '\0') &&
         (!terminal || std::string_view(terminal) != "dumb");
}

void report(const Error &error) {
  (void)std::fflush(stdout);
  (void)std::fprintf(stderr, "%s\n", usesColor() ? error.colored().c_str() : error.what());
}

void report(const Failure &failure) {
  Diagnostic diagnostic;
  diagnostic.message = failure.what();
  report(Error({diagnostic}));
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
