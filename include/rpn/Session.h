// An interactive calculator, whose inputs are postfix or infix and build on each other.
#pragma once

#include "rpn/Emit.h"

#include <memory>
#include <span>

namespace rpn {

/// Keeps the stack, numeric variables, words and functions from one input to the next. Only one
/// thread at a time may use a session.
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

  /// The values on the stack, with the top last.
  [[nodiscard]] std::span<const Value> stack() const;
  void clearStack();
  /// The names of all variables, words and functions defined so far.
  [[nodiscard]] std::vector<std::string> names() const;
  /// Emits the latest input as a function whose parameters are the stack. Returns an empty string
  /// if there has been no input.
  [[nodiscard]] std::string emitLatest(Output output) const;

private:
  struct State;
  std::unique_ptr<State> state;
};

struct BuiltinInfo {
  std::string name;
  /// How it is written: "atan2(a, b)", "a + b" or "pi".
  std::string usage;
  /// The type of its operands: "float", "int" or "int or float".
  std::string operands;
  std::string help;
  std::vector<std::string> aliases;
};

/// Every operator, function and constant of the language.
RPN_EXPORT std::vector<BuiltinInfo> builtins();

} // namespace rpn
