#include "common/Report.h"

#include <cstdlib>
#include <unistd.h>

namespace rpn::tools {

static bool usesColor() {
  const char *terminal = std::getenv("TERM");     // NOLINT(concurrency-mt-unsafe)
  const char *disabled = std::getenv("NO_COLOR"); // NOLINT(concurrency-mt-unsafe)
  return isatty(STDERR_FILENO) != 0 && (!disabled || *disabled == '\0') &&
         (!terminal || std::string_view(terminal) != "dumb");
}

void report(const Error &error) {
  (void)std::fflush(nullptr);
  (void)std::fprintf(stderr, "%s\n", usesColor() ? error.colored().c_str() : error.what());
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
