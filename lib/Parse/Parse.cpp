#include "Parse/Parse.h"

#include "IR/Verifier.h"
#include "Parse/Scanner.h"
#include "rpn/detail/Rules.h"

namespace rpn {

static bool startsWithIRHeader(const Source &source) {
  DiagnosticList unused;
  Scanner scanner(source, unused);
  scanner.skipSpace();
  if (!scanner.rest().starts_with("irpn ") || !detail::isDigit(scanner.peek(5)))
    return false;
  // On its own this could be postfix, with a parameter named irpn.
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
                      DiagnosticList &diagnostics) {
  const auto reader = syntax == Syntax::Infix     ? parseInfix
                      : syntax == Syntax::Postfix ? parsePostfix
                                                  : readIR;
  Module module = reader(source, options, diagnostics);
  if (diagnostics.hasErrors())
    return {};
  verify(module, diagnostics);
  return module;
}

Module parse(const Source &source, const Options &options) {
  if (const std::size_t nul = source.text().find('\0'); nul != std::string_view::npos) {
    const auto at = static_cast<std::uint32_t>(nul);
    throwError(source, {at, at + 1}, Diag::BinaryFile);
  }
  Syntax syntax = chooseSyntax(source, options.syntax);
  if (syntax == Syntax::Auto) {
    // Each trial stops at its first error.
    DiagnosticList infix(1);
    if (Module module = parseAs(Syntax::Infix, source, options, infix); !infix.hasErrors())
      return module;
    DiagnosticList postfix(1);
    if (Module module = parseAs(Syntax::Postfix, source, options, postfix); !postfix.hasErrors())
      return module;
    syntax = postfix.progressAtFirstError() > infix.progressAtFirstError() ? Syntax::Postfix
                                                                           : Syntax::Infix;
  }
  DiagnosticList diagnostics;
  Module module = parseAs(syntax, source, options, diagnostics);
  if (diagnostics.hasErrors())
    throw diagnostics.toError(source);
  return module;
}

} // namespace rpn
