// Lets librpn's parser look up the definitions of a mu::Parser. One object serves one compilation.
#pragma once

#include "Callbacks.h"
#include "Definitions.h"

#include <functional>

namespace rpn_muparser {

class HostDialect final : public rpn::muparser::Dialect {
public:
  using Callable = rpn::muparser::Callable;
  using NativeFunction = rpn::detail::NativeFunction;
  /// Receives the range of a variable's name in the formula.
  using VariableListener = std::function<void(int begin, int end)>;

  /// `allowsUndefined` makes each undefined name a variable with a null address.
  HostDialect(Definitions &definitions, NumberMarks marks, Callbacks &callbacks,
              VariableListener listener, bool allowsUndefined);

  /// Throws ParserError, or what the host has thrown.
  rpn::Program compile();
  /// `variable` is a key from findVariable(). The program's parameters have such keys as names.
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
  /// The host's own characters for an excerpt of the narrow text that librpn parses.
  [[nodiscard]] TextView hostTextOf(std::string_view excerpt) const;
  /// The value of a string literal or constant.
  [[nodiscard]] string_type valueOfString(TextView spelling) const;
  [[noreturn]] void refuse(const rpn::muparser::Mistake &mistake) const;

  Definitions &definitions;
  Callbacks &callbacks;
  VariableListener listener;
  bool allowsUndefined;
  /// A copy, since a callback may set another formula while this one is being parsed.
  string_type hostFormula;
  std::string_view narrowFormula;
  /// The bytes that narrowFormula and the two sets of characters refer to, if the host is wide.
  std::array<std::string, 3> narrowed;
  /// The key of each variable: its index in `addresses`, in decimal. Keys go by address, so two
  /// names for one address see each other's assignments.
  std::map<const double *, std::string> numbers;
  std::vector<double *> addresses;
};

} // namespace rpn_muparser
