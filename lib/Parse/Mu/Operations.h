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
  /// If it is a string, its spelling. The operand is then a placeholder.
  std::string_view string{};

  [[nodiscard]] bool isString() const { return !string.empty(); }
};

class Operations {
public:
  Operations(Sema &sema, Dialect &dialect) : sema(sema), dialect(dialect) {}

  Term number(double value, SourceRange at);
  Operand asFloat(const Operand &value);
  /// The count and the kinds of the arguments have been checked.
  Term apply(const Callable &callable, std::span<const Term> arguments, SourceRange at);

  /// These read and write a variable of the host as the formula runs.
  Operand load(std::string_view variable, SourceRange at);
  void store(std::string_view variable, const Operand &value, SourceRange at);
  /// Whether the nodes so far call a callback or store, and so may change any variable.
  [[nodiscard]] bool mayHaveChangedVariables() const {
    return !callbacks.empty() || !stores.empty();
  }

private:
  Operand applyBuiltin(std::string_view name, std::span<const Operand> arguments, SourceRange at);
  Operand applyToList(std::string_view name, std::span<const Operand> arguments, SourceRange at);
  Operand apply(Builtin rows, std::initializer_list<Operand> arguments, SourceRange at) {
    return sema.apply(rows, arguments, at);
  }
  Term applyCallback(const Callable &callable, std::span<const Term> arguments, SourceRange at);
  double valueOf(const Term &constant);
  FunctionId declare(detail::NativeFunction native, std::size_t params);

  Sema &sema;
  Dialect &dialect;
  std::vector<Operand> floats;
  /// The extern for each callback, count of numbers, and place of its string in the text.
  std::map<std::tuple<const void *, std::size_t, const char *>, FunctionId> callbacks;
  /// The externs that read and write each variable.
  std::map<std::string_view, FunctionId> loads;
  std::map<std::string_view, FunctionId> stores;
};

} // namespace rpn::muparser
