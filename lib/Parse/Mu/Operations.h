// The nodes for the functions and operators of muparser's language, in which all is a float.
#pragma once

#include "Sema/Sema.h"
#include "rpn/detail/MuDialect.h"

#include <map>

namespace rpn::muparser {

/// A finished part of the formula. A truth value stays an int until a number is needed.
struct Term {
  Operand operand;
  /// If it is made of numbers and built-ins alone, its first node.
  NodeId constantFrom = NodeId::None;
};

class Operations {
public:
  Operations(Sema &sema, Dialect &dialect) : sema(sema), dialect(dialect) {}

  Term number(double value, SourceRange at);
  Operand asFloat(const Operand &value);
  /// The count of arguments has been checked.
  Term apply(const Callable &callable, std::span<const Term> arguments, SourceRange at);

private:
  Operand applyBuiltin(std::string_view name, std::span<const Operand> arguments, SourceRange at);
  Operand applyToList(std::string_view name, std::span<const Operand> arguments, SourceRange at);
  Operand apply(Builtin rows, std::initializer_list<Operand> arguments, SourceRange at) {
    return sema.apply(rows, arguments, at);
  }
  Term applyCallback(const Callable &callable, std::span<const Term> arguments, SourceRange at);
  double valueOf(const Term &constant);

  Sema &sema;
  Dialect &dialect;
  std::vector<Operand> floats;
  /// For each callback and count of arguments.
  std::map<std::pair<const void *, std::size_t>, FunctionId> externs;
};

} // namespace rpn::muparser
