// Collecting diagnostics and turning them into rpn::Error.
#pragma once

#include "Basic/Source.h"
#include "rpn/Error.h"

#include <concepts>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rpn {

enum class Diag : std::uint8_t {
#define RPN_DIAGNOSTIC(Name, Severity, Message) Name,
#include "Basic/Diagnostics.def"
};

inline constexpr std::size_t diagnosticCount = std::size<Diag>({
#define RPN_DIAGNOSTIC(Name, Severity, Message) Diag::Name,
#include "Basic/Diagnostics.def"
});

/// The diagnostic's Name in Diagnostics.def.
std::string_view nameOf(Diag diag);

/// Text for one of a message's {0}, {1}, ...
struct DiagArg {
  DiagArg(std::string text) : text(std::move(text)) {}
  DiagArg(std::string_view text) : text(text) {}
  DiagArg(const char *text) : text(text) {}
  DiagArg(std::integral auto number) : text(std::to_string(number)) {}
  std::string text;
};
using DiagArgs = std::initializer_list<DiagArg>;

/// Text from the user in single quotes, shortened and made safe for a terminal.
std::string quote(std::string_view text);
/// "one value", "two values", "12 values".
std::string countOf(std::size_t count, std::string_view noun);

std::string formatMessage(Diag diag, DiagArgs args);
Diagnostic makeDiagnostic(Diag diag, DiagArgs args = {});
Diagnostic makeDiagnostic(const Source &source, SourceRange range, Diag diag, DiagArgs args = {});
[[noreturn]] void throwError(Diag diag, DiagArgs args = {});
[[noreturn]] void throwError(const Source &source, SourceRange range, Diag diag,
                             DiagArgs args = {});

/// What the calculator must know to tell an unfinished input from a wrong one.
struct FirstError {
  Diag diag;
  SourceRange range;
  /// The text ended where more input was required.
  bool isAtEnd = false;
  /// A bracket, block, comment, definition, control word or keyword statement was open.
  bool isInsideConstruct = false;
};

/// The errors and warnings from one attempt to parse a text.
class DiagnosticList {
public:
  static constexpr std::size_t defaultLimit = 20;

  explicit DiagnosticList(std::size_t errorLimit = defaultLimit) : errorLimit(errorLimit) {}

  /// Adds an error or a note. An error is dropped if the list is full, or if another error starts
  /// at the same offset. The notes that follow a dropped error are dropped too.
  void report(SourceRange range, Diag diag, DiagArgs args = {});
  /// Like report(), for an error whose cause is that the text has ended.
  void reportAtEnd(SourceRange range, Diag diag, DiagArgs args = {});
  /// Like report(), for a construct that is still open at the end of the text.
  void reportUnclosed(SourceRange range, Diag diag, DiagArgs args = {});
  /// Records that the first error lies inside an open construct.
  void markInsideConstruct() {
    if (first)
      first->isInsideConstruct = true;
  }
  /// Keeps the first `defaultLimit` warnings. A warning that follows an error may explain it, and
  /// so is also added to the errors as a note.
  void warn(SourceRange range, Diag diag, DiagArgs args = {});
  /// Drops all further errors.
  void stop() { errorLimit = errors; }
  void clear() { *this = DiagnosticList(initialLimit); }

  [[nodiscard]] bool hasErrors() const { return errors != 0; }
  /// Whether the error limit is reached, so that the parser should give up.
  [[nodiscard]] bool isFull() const { return errors >= errorLimit; }
  [[nodiscard]] const std::string &firstMessage() const {
    return entries.front().diagnostic.message;
  }
  [[nodiscard]] const std::optional<FirstError> &firstError() const { return first; }
  [[nodiscard]] Error toError(const Source &source) const;
  /// The warnings, sorted by their position in the text.
  [[nodiscard]] std::vector<Diagnostic> toWarnings(const Source &source) const;

  /// Records how far the parser has read.
  void advanceTo(std::uint32_t offset) { progress = isStuck ? progress : offset; }
  /// How far the parser had read at its first error, which may itself point further back. An
  /// unknown name does not count as that error, since it says nothing about whether the text is
  /// infix or postfix.
  [[nodiscard]] std::uint32_t progressAtFirstError() const { return progress; }

private:
  struct Entry {
    SourceRange range;
    Diagnostic diagnostic;
  };

  std::vector<Entry> entries;
  std::vector<Entry> warnings;
  std::optional<FirstError> first;
  std::size_t errorLimit;
  std::size_t initialLimit = errorLimit;
  std::size_t errors = 0;
  std::uint32_t progress = 0;
  bool isStuck = false;
  bool droppedLastError = false;
};

} // namespace rpn
