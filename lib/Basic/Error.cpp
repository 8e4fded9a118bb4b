#include "rpn/Error.h"

namespace rpn {

struct Error::Report {
  std::vector<Diagnostic> diagnostics;
  std::string text;
};

std::string Diagnostic::toString(bool inColor) const {
  auto paint = [&](const char *color, const std::string &text) {
    return inColor ? "\x1b[" + std::string(color) + 'm' + text + "\x1b[0m" : text;
  };
  std::string text;
  if (line != 0)
    text += paint("1", file + ':' + std::to_string(line) + ':' + std::to_string(column) + ": ");
  text += severity == Severity::Error     ? paint("1;31", "error: ")
          : severity == Severity::Warning ? paint("1;35", "warning: ")
                                          : paint("1;36", "note: ");
  text += paint("1", message);
  if (const std::size_t lineEnd = excerpt.find('\n'); lineEnd != std::string::npos)
    text += '\n' + excerpt.substr(0, lineEnd + 1) + paint("1;32", excerpt.substr(lineEnd + 1));
  return text;
}

static std::string render(std::span<const Diagnostic> diagnostics, bool inColor) {
  std::string text;
  for (const Diagnostic &diagnostic : diagnostics)
    text += (text.empty() ? "" : "\n") + diagnostic.toString(inColor);
  return text;
}

Error::Error(std::vector<Diagnostic> diagnostics) {
  std::string text = render(diagnostics, false);
  report = std::make_shared<const Report>(Report{std::move(diagnostics), std::move(text)});
}

std::span<const Diagnostic> Error::diagnostics() const noexcept { return report->diagnostics; }

const char *Error::what() const noexcept { return report->text.c_str(); }

std::string Error::colored() const { return render(report->diagnostics, true); }

} // namespace rpn
