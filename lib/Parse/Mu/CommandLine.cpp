// The entry point for muparser's language, and the dialect for when no host supplies one. That
// dialect has muparser's built-ins and what hosts usually add, and its errors become RPN's
// diagnostics.
#include "Parse/Mu/Parser.h"
#include "Parse/Parse.h"
#include "Parse/Scanner.h"

#include <cstring>
#include <numbers>

namespace rpn {
namespace {

using muparser::Callable;
using muparser::Fault;
using muparser::Role;

class CommandLineDialect final : public muparser::Dialect {
public:
  explicit CommandLineDialect(bool isPiHidden) : isPiHidden(isPiHidden) { isForCommandLine = true; }

  [[nodiscard]] std::optional<Callable> find(Role role, std::string_view text) const override {
    const std::string_view first = text.substr(0, 1);
    if (role == Role::Function)
      return findFunction(text);
    if (role == Role::Binary && (first == "&" || first == "|"))
      return Callable{.name = first,
                      .arity = 2,
                      .builtin = first == "&" ? "&&" : "||",
                      .precedence = first == "&" ? 2 : 1};
    if (role == Role::Prefix && (first == "-" || first == "+"))
      return Callable{.name = first,
                      .builtin = first == "-" ? "neg" : "+",
                      .precedence = muparser::signPrecedence};
    return std::nullopt;
  }

  [[nodiscard]] std::optional<double> findConstant(std::string_view name) const override {
    if (name == "_pi" || (name == "pi" && !isPiHidden))
      return std::numbers::pi;
    return name == "_e" ? std::optional(std::numbers::e) : std::nullopt;
  }

  std::string_view findVariable(std::string_view name, bool mayCreate) override {
    // `name` is a view into the NUL-terminated formula, so it is safe to read past its end.
    const char *after = name.data() + name.size();
    const bool isCalled = after[std::strspn(after, " \t\r\n")] == '(';
    return mayCreate && !isCalled && !detail::isDigit(name[0]) ? name : std::string_view();
  }
  [[nodiscard]] bool createsVariables() const override { return true; }

private:
  static std::optional<Callable> findFunction(std::string_view name) {
    if (name == "sum" || name == "avg" || name == "min" || name == "max")
      return Callable{name, Callable::anyArity, name};
    if (name == "if")
      return Callable{name, 3, name};
    // Only lower case is accepted. findBuiltin() ignores case, so `RINT` would otherwise get RPN's
    // meaning rather than muparser's.
    const auto overloads = name == toLowerCase(name) ? findBuiltin(name) : std::nullopt;
    if (!overloads || overloads->info().isComplex())
      return std::nullopt;
    return Callable{name, overloads->info().arity, name};
  }

  bool isPiHidden;
};

void reportUnknown(const muparser::Refusal &refusal, const Source &source, Sema &sema,
                   DiagnosticList &diagnostics) {
  const std::string &token = refusal.token;
  if (token.empty() || !isAsciiNameCharacter(token[0])) {
    Scanner scanner(source, diagnostics);
    scanner.offset = refusal.range.begin;
    scanner.rejectCharacter();
  } else if (detail::isDigit(token[0])) {
    diagnostics.report(refusal.range, Diag::MalformedNumber, {quote(token)});
  } else if (findBuiltin(token) || findCollective(token)) {
    diagnostics.report(refusal.range, Diag::NotInMuParser, {"the function " + quote(token)});
  } else {
    sema.reportUnknownFunction({sema.intern(token), refusal.range});
  }
}

void report(const muparser::Refusal &refusal, const Source &source, Sema &sema,
            DiagnosticList &diagnostics) {
  const SourceRange at = refusal.range;
  const std::string found = at.begin == at.end ? "the end of the text" : quote(source.text(at));
  if (refusal.fault == Fault::UnknownToken || refusal.fault == Fault::ControlCharacter)
    reportUnknown(refusal, source, sema, diagnostics);
  else if (refusal.fault == Fault::Empty)
    diagnostics.report(at, Diag::EmptyProgram);
  else if (refusal.fault == Fault::UnexpectedString || refusal.fault == Fault::UnterminatedString)
    diagnostics.report(at, Diag::NotInMuParser, {"a string"});
  else if (refusal.fault == Fault::ListInParentheses)
    diagnostics.report(at, Diag::ListInParentheses);
  else if (refusal.fault == Fault::TooFewArguments || refusal.fault == Fault::TooManyArguments)
    diagnostics.report(
        at, Diag::ArgumentCount,
        {found, refusal.wanted, refusal.fault == Fault::TooFewArguments ? "fewer" : "more"});
  else if (refusal.fault == Fault::MissingElse)
    diagnostics.report(at, Diag::UnclosedControl, {"'?'", "':'"});
  else if (found == "':'" && refusal.wanted.empty())
    diagnostics.report(at, Diag::MisplacedControl, {"':'", "a '?'"});
  else if (found == "'='" && refusal.wanted != "a value")
    diagnostics.report(at, Diag::NotAssignable);
  else if (found == "')'" && refusal.wanted != "a value")
    diagnostics.report(at, Diag::Unmatched, {found});
  else
    diagnostics.report(
        at, Diag::Expected,
        {refusal.fault == Fault::MissingParenthesis ? "')'" : refusal.wanted, found});
}

} // namespace

Module parseMuParser(const Source &source, const Options &options, const Surroundings &surroundings,
                     DiagnosticList &diagnostics) {
  Sema sema(source, options, surroundings, diagnostics);
  if (surroundings.dialect) {
    muparser::readFormula(source, *surroundings.dialect, sema);
    return sema.finish();
  }
  CommandLineDialect dialect(surroundings.offers("pi") || sema.isProgramParam(sema.intern("pi")));
  try {
    muparser::readFormula(source, dialect, sema);
  } catch (const muparser::Refusal &refusal) {
    report(refusal, source, sema, diagnostics);
  }
  return sema.finish();
}

} // namespace rpn
