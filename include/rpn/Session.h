// An interactive calculator: inputs in either spelling that build on each other.
#pragma once

#include "rpn/Emit.h"

#include <memory>
#include <span>

namespace rpn {

/// The stack, numeric variables, words and functions last from input to input. One thread at a
/// time.
class RPN_EXPORT Session {
public:
  explicit Session(Options options = {});
  Session(Session &&) noexcept;
  Session &operator=(Session &&) noexcept;
  ~Session();

  /// Whether `input` ends inside a construct, so that more lines should be added to it.
  [[nodiscard]] bool isUnfinished(std::string_view input) const;
  /// Runs the input. Each infix expression pushes its value. If this throws, nothing has changed.
  void enter(std::string_view input);

  /// The top comes last.
  [[nodiscard]] std::span<const Value> stack() const;
  void clearStack();
  /// Of the variables, words and functions.
  [[nodiscard]] std::vector<std::string> names() const;
  /// The latest input as a function of the stack; empty if there has been none.
  [[nodiscard]] std::string emitLatest(Output output) const;

private:
  struct State;
  std::unique_ptr<State> state;
};

struct BuiltinInfo {
  std::string name;
  /// "atan2(a, b)", "a + b", "pi".
  std::string usage;
  /// "float", "int" or "int or float".
  std::string operands;
  std::string help;
  std::vector<std::string> aliases;
};

/// Every operator, function and constant of the language.
RPN_EXPORT std::vector<BuiltinInfo> builtins();

} // namespace rpn
