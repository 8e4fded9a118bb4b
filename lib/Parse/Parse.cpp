// Chooses the syntax and calls its reader. A text of unknown syntax is tried as infix, and then as
// postfix. If both fail, the errors are those of the parser that got further, with a bias to infix.
#include "Parse/Parse.h"

#include "IR/Verifier.h"
#include "Parse/InfixLexer.h"
#include "Sema/WholeNumbers.h"
#include "rpn/detail/Rules.h"

namespace rpn {

static bool startsWithIRHeader(const Source &source) {
  DiagnosticList unused;
  Scanner scanner(source, unused);
  scanner.skipSpace();
  if (!scanner.rest().starts_with("irpn ") || !detail::isDigit(scanner.peek(5)))
    return false;
  // The header alone could be postfix, with a parameter named irpn.
  return scanner.rest().find("program") != std::string_view::npos;
}

static Syntax chooseSyntax(const Source &source, Syntax requested) {
  if (requested != Syntax::Auto)
    return requested;
  const std::string_view name = source.name();
  const std::string_view ending = name.substr(std::min(name.rfind('.'), name.size()));
  if (detail::equalsIgnoringCase(ending, ".rpn"))
    return Syntax::Postfix;
  if (detail::equalsIgnoringCase(ending, ".infix"))
    return Syntax::Infix;
  const bool isIR = detail::equalsIgnoringCase(ending, ".irpn") || startsWithIRHeader(source);
  return isIR ? Syntax::IR : Syntax::Auto;
}

static Module parseAs(Syntax syntax, const Source &source, const Options &options,
                      const Surroundings &surroundings, DiagnosticList &diagnostics,
                      std::vector<Diagnostic> *warnings) {
  auto *const reader = syntax == Syntax::Infix     ? parseInfix
                       : syntax == Syntax::Postfix ? parsePostfix
                                                   : parseMuParser;
  Module module = syntax == Syntax::IR ? readIR(source, options, diagnostics)
                                       : reader(source, options, surroundings, diagnostics);
  if (diagnostics.hasErrors())
    return {};
  if (syntax == Syntax::IR)
    verify(module, diagnostics);
  else
    assertValidAfter("parse", module);
  if (warnings && (syntax == Syntax::Infix || syntax == Syntax::Postfix))
    warnOfRoundedWholeNumbers(module, source, diagnostics);
  if (warnings)
    *warnings = diagnostics.toWarnings(source);
  return module;
}

/// Called after a parse has failed. Throws a more helpful error if the text would be valid postfix
/// with spaces in place of its commas.
static void refuseCommasInPostfix(const Source &source, const Options &options,
                                  const Surroundings &surroundings) {
  const std::size_t comma = source.text().find(',', source.start);
  if (comma == std::string_view::npos)
    return;
  std::string text(source.text());
  std::replace(text.begin() + source.start, text.end(), ',', ' ');
  // In the calculator any list of numbers is valid postfix, so the trial would prove nothing.
  if (surroundings.earlier &&
      text.find_first_not_of("0123456789. \n", source.start) == std::string::npos)
    return;
  Source spaced(source.name(), text);
  spaced.start = source.start;
  DiagnosticList trial(1);
  parsePostfix(spaced, options, surroundings, trial);
  const auto at = static_cast<std::uint32_t>(comma);
  if (!trial.hasErrors())
    throwError(source, {at, at + 1}, Diag::CommaInPostfix);
}

static Module parseEitherWay(const Source &source, const Options &options,
                             const Surroundings &surroundings, std::vector<Diagnostic> *warnings) {
  // Postfix text usually fails as infix at its second word, so this trial ends at once.
  DiagnosticList trial(1);
  if (Module module = parseAs(Syntax::Infix, source, options, surroundings, trial, warnings);
      !trial.hasErrors())
    return module;
  DiagnosticList postfix;
  if (Module module = parseAs(Syntax::Postfix, source, options, surroundings, postfix, warnings);
      !postfix.hasErrors())
    return module;
  refuseCommasInPostfix(source, options, surroundings);
  DiagnosticList infix;
  parseAs(Syntax::Infix, source, options, surroundings, infix, nullptr);
  // Postfix reads a keyword such as `let` as a name, so in a text that starts with one, the
  // progress of the postfix parser means nothing.
  trial.clear();
  const bool startsAsInfix = isStatementKeyword(InfixLexer(source, trial).token());
  const bool isPostfix =
      !startsAsInfix && postfix.progressAtFirstError() > infix.progressAtFirstError();
  throw(isPostfix ? postfix : infix).toError(source);
}

static void refuseBinaryFile(const Source &source) {
  if (const std::size_t nul = source.text().find('\0'); nul != std::string_view::npos) {
    const auto at = static_cast<std::uint32_t>(nul);
    throwError(source, {at, at + 1}, Diag::BinaryFile);
  }
}

Module parse(const Source &source, const Options &options, const Surroundings &surroundings,
             std::vector<Diagnostic> *warnings) {
  refuseBinaryFile(source);
  const Syntax syntax = chooseSyntax(source, options.syntax);
  if (syntax == Syntax::Auto)
    return parseEitherWay(source, options, surroundings, warnings);
  DiagnosticList diagnostics;
  Module module = parseAs(syntax, source, options, surroundings, diagnostics, warnings);
  if (!diagnostics.hasErrors())
    return module;
  if (syntax == Syntax::Postfix)
    refuseCommasInPostfix(source, options, surroundings);
  throw diagnostics.toError(source);
}

std::vector<Module> parseForPasses(const Source &source, const Options &options,
                                   std::vector<Diagnostic> &warnings) {
  if (chooseSyntax(source, options.syntax) != Syntax::IR)
    return {parse(source, options, {}, &warnings)};
  refuseBinaryFile(source);
  DiagnosticList diagnostics;
  std::vector<Module> modules = readIRForPasses(source, options, diagnostics);
  for (const Module &module : modules)
    if (!diagnostics.hasErrors())
      verify(module, diagnostics);
  if (diagnostics.hasErrors())
    throw diagnostics.toError(source);
  return modules;
}

} // namespace rpn
