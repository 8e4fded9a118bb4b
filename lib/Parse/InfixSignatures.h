// Function signatures, and the pass that finds them so that a call may precede its function.
#pragma once

#include "Parse/InfixLexer.h"
#include "Sema/Sema.h"

namespace rpn {

/// `int`, `float`, or either with `[]`. Invalid after an error.
Type parseType(InfixLexer &lexer);
/// `name` or `name: type`.
std::optional<Port> parsePort(InfixLexer &lexer, Sema &sema);
/// From the function's name to the end of its result annotation.
bool parseSignature(InfixLexer &lexer, Sema &sema, Function &signature);

struct FunctionSite {
  FunctionId id;
  /// Where its name stands.
  std::uint32_t offset;
  /// The parameters that its body may assign.
  std::vector<NameId> assignedParams;
};

/// Declares every function of the text, in order. Errors are left for the parser to find.
std::vector<FunctionSite> declareFunctions(const Source &source, Sema &sema);

} // namespace rpn
