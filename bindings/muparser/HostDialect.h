// A parser's definitions, as librpn's reader asks for them. One object serves one reading.
#pragma once

#include "Callbacks.h"
#include "Definitions.h"

namespace mu::detail {

class HostDialect final : public rpn::muparser::Dialect {
public:
  using Callable = rpn::muparser::Callable;

  /// With `allowsUndefined`, a name that means nothing is a variable without an address.
  HostDialect(Definitions &definitions, Callbacks &callbacks, bool allowsUndefined);

  /// Throws ParserError, or what the host has thrown.
  rpn::Program compile();

  [[nodiscard]] std::optional<Callable> find(Role role, std::string_view text) const override;
  [[nodiscard]] std::optional<double> findConstant(std::string_view name) const override;
  std::string_view findVariable(std::string_view name, bool mayCreate) override;
  [[nodiscard]] bool createsVariables() const override {
    return allowsUndefined || definitions.factory;
  }
  [[nodiscard]] bool isString(std::string_view name) const override {
    return definitions.strings.contains(name);
  }
  std::optional<double> readNumber(std::string_view text, std::uint32_t &position) override;
  rpn::detail::NativeFunction bind(const Callable &callable, std::size_t arguments) override {
    return callbacks.bind(*static_cast<const ParserCallback *>(callable.callback), arguments);
  }

  varmap_type usedVariables;

private:
  Definitions &definitions;
  Callbacks &callbacks;
  bool allowsUndefined;
  /// Two names for one address must see each other's assignments.
  std::map<const double *, std::string_view> firstNames;
};

} // namespace mu::detail
