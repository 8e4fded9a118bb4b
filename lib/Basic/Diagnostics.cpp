#include "Basic/Diagnostics.h"

#include "Basic/Unicode.h"

#include <array>

namespace rpn {

namespace {
struct DiagInfo {
  std::string_view name;
  Diagnostic::Severity severity;
  std::string_view message;
};
} // namespace

static const DiagInfo &infoOf(Diag diag) {
  static constexpr auto table = std::to_array<DiagInfo>({
#define RPN_DIAGNOSTIC(Name, Kind, Message) {#Name, Diagnostic::Severity::Kind, Message},
#include "Basic/Diagnostics.def"
  });
  return table[static_cast<std::size_t>(diag)];
}

std::string_view nameOf(Diag diag) { return infoOf(diag).name; }

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 100;
  std::string quoted = "'";
  while (!text.empty() && quoted.size() < longest) {
    const Character character = firstCharacter(text);
    appendUtf8(quoted, displayWidth(character.code) ? character.code : 0xFFFD);
    text.remove_prefix(character.size);
  }
  return quoted + (text.empty() ? "'" : "...'");
}

std::string countOf(std::size_t count, std::string_view noun) {
  constexpr std::array words{"no", "one", "two", "three"};
  return (count < words.size() ? words[count] : std::to_string(count)) + ' ' + std::string(noun) +
         (count == 1 ? "" : "s");
}

std::string formatMessage(Diag diag, DiagArgs args) {
  const std::string_view pattern = infoOf(diag).message;
  std::string message;
  for (std::size_t at = 0; at < pattern.size(); ++at) {
    const bool isPlaceholder =
        pattern[at] == '{' && at + 2 < pattern.size() && pattern[at + 2] == '}';
    const std::size_t index = isPlaceholder ? pattern[at + 1] - '0' : args.size();
    if (index < args.size()) {
      message += args.begin()[index].text;
      at += 2;
    } else {
      message += pattern[at];
    }
  }
  return message;
}

Diagnostic makeDiagnostic(Diag diag, DiagArgs args) {
  Diagnostic diagnostic;
  diagnostic.severity = infoOf(diag).severity;
  diagnostic.name = infoOf(diag).name;
  diagnostic.message = formatMessage(diag, args);
  return diagnostic;
}

static Diagnostic placed(Diagnostic diagnostic, const Source &source, SourceRange range) {
  if (range.isNowhere())
    return diagnostic;
  const LineColumn place = source.locate(range.begin);
  diagnostic.file = source.name();
  diagnostic.begin = range.begin;
  diagnostic.end = range.end;
  diagnostic.line = place.line;
  diagnostic.column = place.column;
  diagnostic.excerpt = source.excerpt(range);
  return diagnostic;
}

Diagnostic makeDiagnostic(const Source &source, SourceRange range, Diag diag, DiagArgs args) {
  return placed(makeDiagnostic(diag, args), source, range);
}

void throwError(Diag diag, DiagArgs args) { throw Error({makeDiagnostic(diag, args)}); }

void throwError(const Source &source, SourceRange range, Diag diag, DiagArgs args) {
  throw Error({makeDiagnostic(source, range, diag, args)});
}

void DiagnosticList::report(SourceRange range, Diag diag, DiagArgs args) {
  if (infoOf(diag).severity == Diagnostic::Severity::Error) {
    droppedLastError = isFull() || std::ranges::any_of(entries, [&](const Entry &entry) {
                         return entry.range.begin == range.begin &&
                                entry.diagnostic.severity == Diagnostic::Severity::Error;
                       });
    if (!first && !droppedLastError)
      first = {diag, range};
    errors += droppedLastError ? 0 : 1;
    isStuck |= diag != Diag::UnknownName || isFull();
  }
  if (!droppedLastError)
    entries.push_back({range, makeDiagnostic(diag, args)});
}

void DiagnosticList::reportAtEnd(SourceRange range, Diag diag, DiagArgs args) {
  const bool isFirst = !first;
  report(range, diag, args);
  if (isFirst && first)
    first->isAtEnd = true;
}

void DiagnosticList::reportUnclosed(SourceRange range, Diag diag, DiagArgs args) {
  const bool isFirst = !first;
  reportAtEnd(range, diag, args);
  if (isFirst)
    markInsideConstruct();
}

void DiagnosticList::warn(SourceRange range, Diag diag, DiagArgs args) {
  if (warnings.size() == defaultLimit)
    return;
  warnings.push_back({range, makeDiagnostic(diag, args)});
  if (hasErrors())
    entries.emplace_back(warnings.back()).diagnostic.severity = Diagnostic::Severity::Note;
}

std::vector<Diagnostic> DiagnosticList::toWarnings(const Source &source) const {
  std::vector<Diagnostic> diagnostics;
  diagnostics.reserve(warnings.size());
  for (const Entry &entry : warnings)
    diagnostics.push_back(placed(entry.diagnostic, source, entry.range));
  std::ranges::sort(diagnostics, {}, &Diagnostic::begin);
  return diagnostics;
}

Error DiagnosticList::toError(const Source &source) const {
  std::vector<Diagnostic> diagnostics;
  diagnostics.reserve(entries.size() + 1);
  for (const Entry &entry : entries)
    diagnostics.push_back(placed(entry.diagnostic, source, entry.range));
  if (errors >= defaultLimit)
    diagnostics.push_back(makeDiagnostic(Diag::TooManyErrors, {errors}));
  return Error(std::move(diagnostics));
}

} // namespace rpn
