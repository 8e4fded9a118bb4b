// Builds the nodes for muparser's functions and operators, in which every number is a float.
#pragma once

#include "Sema/Sema.h"
#include "rpn/detail/MuDialect.h"

#include <map>

namespace rpn::muparser {

/// A parsed subexpression. A truth value stays an int until a float is needed.
struct Term {
  Operand operand;
  /// The term's first node, if the term is a constant that muparser would fold. Otherwise None.
  NodeId constantFrom = NodeId::None;
  /// The source text of a term that is a string. The operand is then a placeholder.
  std::string_view string{};

  [[nodiscard]] bool isString() const { return !string.empty(); }
};

class Operations {
public:
  Operations(Sema &sema, Dialect &dialect) : sema(sema), dialect(dialect) {}

  Term number(double value, SourceRange at);
  Operand asFloat(const Operand &value);
  /// Applies a function or an operator. The caller has checked the number and kinds of arguments.
  Term apply(const Callable &callable, std::span<const Term> arguments, SourceRange at);

  /// Append a call that reads or writes one of the host's variables when the formula runs.
  Operand load(std::string_view variable, SourceRange at);
  void store(std::string_view variable, const Operand &value, SourceRange at);
  /// Whether the nodes so far include a callback or a store, which may change any variable.
  [[nodiscard]] bool mayHaveChangedVariables() const {
    return !callbacks.empty() || !stores.empty();
  }

private:
  Operand applyBuiltin(std::string_view name, std::span<const Operand> arguments, SourceRange at);
  Operand applyToList(std::string_view name, std::span<const Operand> arguments, SourceRange at);
  Operand apply(Builtin overloads, std::initializer_list<Operand> arguments, SourceRange at) {
    return sema.apply(overloads, arguments, at);
  }
  Term applyCallback(const Callable &callable, std::span<const Term> arguments, SourceRange at);
  double valueOf(const Term &constant);
  FunctionId declare(detail::NativeFunction native, std::size_t params);

  Sema &sema;
  Dialect &dialect;
  std::vector<Operand> floats;
  /// The externs that call callbacks, keyed by the callback, its number of numeric arguments, and
  /// the position of its string argument in the text.
  std::map<std::tuple<const void *, std::size_t, const char *>, FunctionId> callbacks;
  /// The externs that read and write each variable.
  std::map<std::string_view, FunctionId> loads;
  std::map<std::string_view, FunctionId> stores;
};

} // namespace rpn::muparser
