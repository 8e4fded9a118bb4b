// What a text can see besides itself.
#pragma once

#include "Basic/Unicode.h"
#include "IR/Module.h"

#include <map>

namespace rpn {

namespace muparser {
class Dialect;
} // namespace muparser

/// What a calculator session has so far. Its ranges are in the text before Source::start.
struct SessionState {
  struct Variable {
    NameId name;
    Value value;
    bool isMutable;
    SourceRange range;
  };

  /// Holds the functions and the names.
  Module definitions;
  /// For each postfix word, where its name stands.
  std::map<std::string, std::uint32_t, std::less<>> words;
  std::vector<Variable> variables;
  /// These become the parameters.
  std::vector<Value> stack;
};

struct Surroundings {
  [[nodiscard]] bool hides(std::string_view word) const {
    return std::ranges::find(hidingNames, word) != hidingNames.end();
  }
  /// The one of `hidingNames` that is `word` but for letter case, or null.
  [[nodiscard]] const std::string *findAlike(std::string_view word) const {
    const auto found = std::ranges::find(hidingNames, toLowerCase(word), toLowerCase);
    return found == hidingNames.end() ? nullptr : &*found;
  }
  /// Whether a parameter of this name would get a value.
  [[nodiscard]] bool offers(std::string_view word) const {
    return findAlike(word) || std::ranges::find(givenNames, word) != givenNames.end();
  }

  /// Names, such as a table's columns, that hide the built-ins of their spelling.
  std::vector<std::string> hidingNames;
  const SessionState *earlier = nullptr;
  /// Names that the host has given values for.
  std::vector<std::string> givenNames;
  /// For muparser's syntax, if a host defines it.
  muparser::Dialect *dialect = nullptr;
  /// The text is one of the compiler's own formulas.
  bool isInternal = false;
};

} // namespace rpn
