#include "Parse/Mu/Operations.h"

#include "IR/Evaluate.h"

namespace rpn::muparser {

static bool isConstant(const Term &term) { return term.constantFrom != NodeId::None; }

Term Operations::number(double value, SourceRange at) {
  const Operand literal = sema.literal(value, at);
  return {literal, literal.node};
}

Operand Operations::asFloat(const Operand &value) {
  return isFloat(value.type) ? value : sema.convert(value, sema.floatType(), "muparser's language");
}

Term Operations::apply(const Callable &callable, std::span<const Term> arguments, SourceRange at) {
  const bool isLogic = callable.builtin == "&&" || callable.builtin == "||";
  floats.clear();
  for (const Term &argument : arguments)
    floats.push_back(isLogic ? argument.operand : asFloat(argument.operand));
  if (callable.callback)
    return applyCallback(callable, arguments, at);
  // muparser does not fold variadic functions such as sum. So a callback that takes the result of
  // one must be called at each evaluation.
  const bool folds =
      callable.arity != Callable::anyArity && std::ranges::all_of(arguments, isConstant);
  return {applyBuiltin(callable.builtin, floats, at),
          folds ? arguments[0].constantFrom : NodeId::None};
}

/// Handles the built-ins whose meaning in muparser differs from RPN's, and leaves the rest to Sema.
Operand Operations::applyBuiltin(std::string_view name, std::span<const Operand> arguments,
                                 SourceRange at) {
  const Operand &a = arguments[0];
  if (name == "+" && arguments.size() == 1)
    return a;
  if (name == "sum" || name == "avg" || name == "min" || name == "max")
    return applyToList(name, arguments, at);
  if (name == "rint")
    return apply(builtin<Op::Floor>, {apply(builtin<Op::Add>, {a, sema.literal(0.5, at)}, at)}, at);
  if (name == "sign") {
    const Operand zero = sema.literal(0.0, at);
    return apply(builtin<Op::Sub>,
                 {asFloat(apply(builtin<Op::Gt>, {a, zero}, at)),
                  asFloat(apply(builtin<Op::Lt>, {a, zero}, at))},
                 at);
  }
  Builtin overloads = findBuiltin(name).value_or(Builtin());
  if (arguments.size() == overloads.info().arity + 1U)
    overloads = findLongForm(name).value_or(overloads);
  return sema.apply(overloads, arguments, at);
}

/// Applies sum, avg, min or max. For min and max, a NaN as the first argument is the result, and a
/// NaN anywhere else is ignored.
Operand Operations::applyToList(std::string_view name, std::span<const Operand> arguments,
                                SourceRange at) {
  Operand value = arguments[0];
  for (const Operand &next : arguments.subspan(1)) {
    if (name == "sum" || name == "avg") {
      value = apply(builtin<Op::Add>, {value, next}, at);
      continue;
    }
    const Operand beats =
        apply(name == "min" ? builtin<Op::Lt> : builtin<Op::Gt>, {next, value}, at);
    value = apply(builtin<Op::Select>, {beats, next, value}, at);
  }
  if (name != "avg")
    return value;
  return apply(builtin<Op::Div>, {value, sema.literal(static_cast<double>(arguments.size()), at)},
               at);
}

Term Operations::applyCallback(const Callable &callable, std::span<const Term> arguments,
                               SourceRange at) {
  if (callable.isFoldable && !arguments.empty() && std::ranges::all_of(arguments, isConstant)) {
    std::vector<double> values;
    for (const Term &argument : arguments)
      values.push_back(valueOf(argument));
    const detail::NativeFunction native = dialect.bind(callable, values.size(), {});
    dialect.hasFoldedCallback = true;
    return number(native.call(native.data, values.data()), at);
  }
  const std::string_view string = callable.takesString ? arguments[0].string : std::string_view();
  const auto numbers = std::span(floats).subspan(callable.takesString ? 1 : 0);
  const auto [entry, isNew] =
      callbacks.try_emplace({callable.callback, numbers.size(), string.data()});
  if (isNew)
    entry->second = declare(dialect.bind(callable, numbers.size(), string), numbers.size());
  return {sema.call(entry->second, numbers, at)};
}

Operand Operations::load(std::string_view variable, SourceRange at) {
  const auto [entry, isNew] = loads.try_emplace(variable);
  if (isNew)
    entry->second = declare(dialect.bindLoad(variable), 0);
  return sema.call(entry->second, {}, at);
}

void Operations::store(std::string_view variable, const Operand &value, SourceRange at) {
  const auto [entry, isNew] = stores.try_emplace(variable);
  if (isNew)
    entry->second = declare(dialect.bindStore(variable), 1);
  sema.call(entry->second, {&value, 1}, at);
}

FunctionId Operations::declare(detail::NativeFunction native, std::size_t params) {
  Function declared;
  declared.name =
      sema.intern("host " + std::to_string(callbacks.size() + loads.size() + stores.size()));
  declared.kind = Function::Kind::Native;
  declared.params.resize(params);
  declared.results.resize(1);
  declared.native = native;
  return sema.declareFunction(std::move(declared), true);
}

double Operations::valueOf(const Term &constant) {
  const Function &function = sema.function();
  std::vector<Cell> values;
  for (NodeId id = constant.constantFrom; id <= constant.operand.node; ++id) {
    std::array<Cell, 3> operands{};
    std::ranges::transform(
        function.operands(function.nodes[id]), operands.begin(),
        [&](NodeId operand) { return values[raw(operand) - raw(constant.constantFrom)]; });
    values.push_back(fold(function, function.nodes[id], operands, false).value_or(Cell()));
  }
  return toValue(values.back(), constant.operand.type).asFloat();
}

} // namespace rpn::muparser
