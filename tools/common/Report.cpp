#include "common/Report.h"

#include "Platform/Terminal.h"

#include <cstdlib>

namespace rpn::tools {

static bool usesColor() {
  const char *terminal = std::getenv("TERM");     // NOLINT(concurrency-mt-unsafe)
  const char *disabled = std::getenv("NO_COLOR"); // NOLINT(concurrency-mt-unsafe)
  return isTerminal(stderr) && (!disabled || *disabled == '\0') &&
         (!terminal || std::string_view(terminal) != "dumb");
}

/// The library's message speaks of a host, which here is the command line.
static Error withRemedy(const Error &error) {
  std::vector<Diagnostic> diagnostics(error.diagnostics().begin(), error.diagnostics().end());
  for (Diagnostic &each : diagnostics)
    if (each.name == "UnboundExtern")
      each.message += "; give --load a shared library that exports a function of this name";
  return Error(std::move(diagnostics));
}

void report(const Error &error) {
  const Error shown = withRemedy(error);
  (void)std::fflush(nullptr);
  (void)std::fprintf(stderr, "%s\n", usesColor() ? shown.colored().c_str() : shown.what());
}

void report(const Diagnostic &warning) {
  (void)std::fflush(nullptr);
  (void)std::fprintf(stderr, "%s\n", warning.toString(usesColor()).c_str());
}

void report(const Failure &failure) {
  Diagnostic diagnostic;
  diagnostic.message = failure.what();
  report(Error({diagnostic}));
}

} // namespace rpn::tools
