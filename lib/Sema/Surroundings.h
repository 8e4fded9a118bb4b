// The context in which a source text is parsed: a table's columns, the host's names, or the earlier
// input of a calculator session.
#pragma once

#include "Basic/Unicode.h"
#include "IR/Module.h"

#include <map>

namespace rpn {

namespace muparser {
class Dialect;
} // namespace muparser

/// The state that a calculator session has built up from earlier input. Its source ranges refer to
/// the text before Source::start.
struct SessionState {
  struct Variable {
    NameId name;
    Value value;
    bool isMutable;
    SourceRange range;
  };

  /// Holds the functions and the names.
  Module definitions;
  /// For each postfix definition, the offset of its name in the source.
  std::map<std::string, std::uint32_t, std::less<>> words;
  std::vector<Variable> variables;
  /// The calculator's stack. Its entries become the parameters of the next input.
  std::vector<Value> stack;
};

struct Surroundings {
  [[nodiscard]] bool hides(std::string_view word) const {
    return std::ranges::find(hidingNames, word) != hidingNames.end();
  }
  /// The entry of `hidingNames` that equals `word`, ignoring letter case, or null.
  [[nodiscard]] const std::string *findAlike(std::string_view word) const {
    const auto found = std::ranges::find(hidingNames, toLowerCase(word), toLowerCase);
    return found == hidingNames.end() ? nullptr : &*found;
  }
  /// Whether a column or the host would supply a value for a parameter of this name.
  [[nodiscard]] bool offers(std::string_view word) const {
    return findAlike(word) || std::ranges::find(givenNames, word) != givenNames.end();
  }

  /// Names, such as a table's columns, that hide any built-in of the same spelling.
  std::vector<std::string> hidingNames;
  const SessionState *earlier = nullptr;
  /// Names that the host has given values for.
  std::vector<std::string> givenNames;
  /// The host's additions to muparser's language, or null if there is no such host.
  muparser::Dialect *dialect = nullptr;
  /// Whether the text is one of the compiler's own formulas, which may call internal operations.
  bool isInternal = false;
};

} // namespace rpn
