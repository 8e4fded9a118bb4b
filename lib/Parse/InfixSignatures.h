// Function signatures, and the pass that finds them so that a call may precede its function.
#pragma once

#include "Parse/InfixLexer.h"
#include "Sema/Sema.h"

namespace rpn {

/// Parses a number type such as `int`, with `[]` for an array. Returns Invalid after an error.
Type parseType(InfixLexer &lexer);
/// Parses `name` or `name: type`.
std::optional<Port> parsePort(InfixLexer &lexer, Sema &sema);
/// Parses from the function's name to the end of its result annotation, if any. Returns false after
/// an error.
bool parseSignature(InfixLexer &lexer, Sema &sema, Function &signature);

struct FunctionSite {
  FunctionId id;
  /// The offset of the function's name in the source.
  std::uint32_t offset;
  /// The parameters to which the function's body may assign.
  std::vector<NameId> assignedParams;
};

/// Declares every function of the text, in order. Errors are left for the parser to find.
std::vector<FunctionSite> declareFunctions(const Source &source, Sema &sema);

} // namespace rpn
