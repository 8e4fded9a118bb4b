// A parser's definitions, as librpn's reader asks for them. One object serves one reading.
#pragma once

#include "Callbacks.h"
#include "Definitions.h"

#include <functional>

namespace rpn_muparser {

class HostDialect final : public rpn::muparser::Dialect {
public:
  using Callable = rpn::muparser::Callable;
  using NativeFunction = rpn::detail::NativeFunction;
  /// Gets the range of a variable's name in the formula.
  using VariableListener = std::function<void(int begin, int end)>;

  /// With `allowsUndefined`, a name that means nothing is a variable without an address.
  HostDialect(Definitions &definitions, NumberMarks marks, Callbacks &callbacks,
              VariableListener listener, bool allowsUndefined);

  /// Throws ParserError, or what the host has thrown.
  rpn::Program compile();
  /// `variable` is a result of findVariable(), such as the name of a parameter of the program.
  [[nodiscard]] double *addressOf(std::string_view variable) const;

  [[nodiscard]] std::optional<Callable> find(Role role, std::string_view text) const override;
  [[nodiscard]] std::optional<double> findConstant(std::string_view name) const override;
  std::string_view findVariable(std::string_view name, bool mayCreate) override;
  [[nodiscard]] bool createsVariables() const override {
    return allowsUndefined || definitions.factory;
  }
  [[nodiscard]] bool isString(std::string_view name) const override {
    return definitions.strings.contains(hostTextOf(name));
  }
  std::optional<double> readNumber(std::string_view text, std::uint32_t &position) override;
  void noteVariable(std::string_view mention) override;
  NativeFunction bind(const Callable &callable, std::size_t numbers,
                      std::string_view string) override;
  NativeFunction bindLoad(std::string_view variable) override {
    return callbacks.bindLoad(addressOf(variable));
  }
  NativeFunction bindStore(std::string_view variable) override {
    return callbacks.bindStore(addressOf(variable));
  }

  mu::varmap_type usedVariables;

private:
  /// The host's own characters for a piece of the reader's text.
  [[nodiscard]] TextView hostTextOf(std::string_view excerpt) const;
  /// The value of a string literal or constant.
  [[nodiscard]] string_type valueOfString(TextView spelling) const;
  [[noreturn]] void refuse(const rpn::muparser::Mistake &mistake) const;

  Definitions &definitions;
  Callbacks &callbacks;
  VariableListener listener;
  bool allowsUndefined;
  /// A copy, since a callback may set another formula while this one is read.
  string_type hostFormula;
  std::string_view narrowFormula;
  /// The bytes that narrowFormula and the two sets of characters refer to, if the host is wide.
  std::array<std::string, 3> narrowed;
  /// The reader knows a variable by a number, its index in `addresses`. So two names for one
  /// address see each other's assignments.
  std::map<const double *, std::string> numbers;
  std::vector<double *> addresses;
};

} // namespace rpn_muparser
