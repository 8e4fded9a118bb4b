// The actions that find what a name means.
#include "Sema/Sema.h"

#include "Basic/Spelling.h"

namespace rpn {

Sema::Global &Sema::global(NameId name) {
  if (raw(name) >= globals.size())
    globals.resize(2 * std::size_t{raw(name)} + 8);
  return globals[name];
}

FunctionId Sema::findFunction(NameId name) const {
  return raw(name) < globals.size() ? globals[name].function : FunctionId::None;
}

bool Sema::isParam(NameId name) const {
  if (const Binding *binding = scopes.find(name))
    return binding->kind == Binding::Kind::Param && binding->owner == current;
  return !inFunction() && isProgramParam(name);
}

bool Sema::isProgramParam(NameId name) const {
  return raw(name) < globals.size() && globals[name].param != UINT32_MAX;
}

Operand Sema::use(const Mention &mention) {
  if (const Binding *binding = scopes.find(mention.name))
    return binding->owner == current ? useBinding(*binding, mention)
                                     : useOuterBinding(*binding, mention);
  if (const FunctionId id = findFunction(mention.name); id != FunctionId::None) {
    diagnostics.report(mention.range, Diag::NotCalled, {quoted(mention.name)});
    diagnostics.report(module.functions[id].range, Diag::DeclaredHere, {quoted(mention.name)});
    return {mention.range};
  }
  if (!mention.isQuoted && !surroundings.hides(spelling(mention.name)))
    if (const auto value = findConstant(spelling(mention.name)))
      return useConstant(*value, mention);
  return useFreeName(mention);
}

Operand Sema::useConstant(Value value, const Mention &mention) {
  if (!surroundings.hidingNames.empty() &&
      std::ranges::find(usedConstants, mention.name, &Mention::name) == usedConstants.end())
    usedConstants.push_back(mention);
  return literal(value, mention.range);
}

/// Warns where `e` or `pi` means the constant, though a column has that name in another letter
/// case. Other names match their columns in any case, so the user may expect these to as well. A
/// formula that also uses the column has told the two apart, and gets no warning.
void Sema::warnOfConstantsLikeColumns() {
  for (const Mention &mention : usedConstants) {
    const std::string word = toLowerCase(spelling(mention.name));
    const std::string *column = surroundings.findAlike(word);
    if ((word == "e" || word == "pi") && column && !isProgramParam(intern(*column)))
      diagnostics.warn(
          mention.range, Diag::ConstantNotColumn,
          {quoted(mention.name), quote(*column), quote(*column), word == "e" ? "'exp(1)'" : "'π'"});
  }
}

Operand Sema::useBinding(const Binding &binding, const Mention &mention) {
  if (binding.type == Type::Invalid)
    return {mention.range};
  if (binding.kind == Binding::Kind::Var)
    return load(binding.node, mention.range);
  if (binding.kind == Binding::Kind::Param) {
    paramsAreUsed |= !inFunction();
    return result(build(mention.range).param(raw(binding.node), binding.type), mention.range);
  }
  return result(build(mention.range).mention(binding.node), mention.range);
}

Operand Sema::useOuterBinding(const Binding &binding, const Mention &mention) {
  const bool isLet = binding.kind == Binding::Kind::Let || binding.kind == Binding::Kind::Out;
  // After an error the top level's nodes cannot be trusted.
  if (isLet && diagnostics.hasErrors())
    return {mention.range};
  if (isLet)
    if (const auto node = constants.repeat(module.main(), binding.node, module.wraps,
                                           [&] { return build(mention.range); }))
      return {mention.range, *node, binding.type};
  diagnostics.report(mention.range, Diag::NotConstant, {quoted(mention.name)});
  diagnostics.report(binding.range, Diag::DeclaredHere, {quoted(mention.name)});
  return {mention.range};
}

Operand Sema::useFreeName(const Mention &mention) {
  if (inFunction() || paramsAreDeclared) {
    diagnostics.report(mention.range, Diag::UnknownName, {quoted(mention.name)});
    suggest(mention, false);
    declare(mention, Binding::Kind::Var, Type::Invalid, NodeId::None);
    return {mention.range};
  }
  std::vector<Port> &params = module.main().params;
  std::uint32_t &position = global(mention.name).param;
  if (position == UINT32_MAX) {
    position = static_cast<std::uint32_t>(params.size());
    params.push_back({mention.name, floatType(), mention.range});
  }
  paramsAreUsed = true;
  return result(build(mention.range).param(position, floatType()), mention.range);
}

void Sema::suggest(const Mention &mention, bool callable) {
  NearestName nearest(spelling(mention.name));
  for (const NameId name : module.names.ids()) {
    const Binding *binding = scopes.find(name);
    if (callable ? findFunction(name) != FunctionId::None
                 : binding && binding->type != Type::Invalid)
      nearest.consider(spelling(name));
  }
  if (callable) {
    for (const OpInfo &info : opTable)
      if (!info.isInternal())
        nearest.consider(info.word);
    for (const Collective &each : collectiveTable)
      nearest.consider(each.word);
    for (const char *word : {"print", "array", "len"})
      nearest.consider(word);
  } else {
    for (const NamedConstant &named : constantTable)
      nearest.consider(named.word);
  }
  if (!nearest.best().empty())
    diagnostics.report(SourceRange::nowhere(), Diag::DidYouMean, {quote(nearest.best())});
}

void Sema::reportUnknownFunction(const Mention &mention) {
  if (const Binding *binding = scopes.find(mention.name)) {
    if (binding->type == Type::Invalid)
      return;
    diagnostics.report(mention.range, Diag::NotAFunction, {quoted(mention.name)});
    diagnostics.report(binding->range, Diag::DeclaredHere, {quoted(mention.name)});
    return;
  }
  static constexpr auto remedies = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"piecewise", "write its cases as 'c1 ? a : c2 ? b : otherwise', or with if(c, a, b)"},
      {"ifelse", "write if(c, a, b)"},
      {"iif", "write if(c, a, b)"},
      {"power", "write a^b"},
      {"average", "write avg(a, b)"},
      {"fmod", "write a % b"},
      {"rand", "pass random numbers as a parameter, or through an 'extern fn'"},
  });
  for (const auto &[word, remedy] : remedies)
    if (detail::equalsIgnoringCase(spelling(mention.name), word))
      return diagnostics.report(mention.range, Diag::ForeignFunction,
                                {quoted(mention.name), remedy});
  diagnostics.report(mention.range, Diag::UnknownFunction, {quoted(mention.name)});
  suggest(mention, true);
}

bool Sema::checkAssignable(const Mention &mention) {
  const Binding *binding = scopes.find(mention.name);
  const std::string_view name = spelling(mention.name);
  if (!binding) {
    diagnostics.report(mention.range, Diag::Undeclared, {quote(name), source.text(mention.range)});
    suggest(mention, false);
    declare(mention, Binding::Kind::Var, Type::Invalid, NodeId::None);
    return false;
  }
  if (binding->type == Type::Invalid)
    return false;
  if (binding->kind == Binding::Kind::Var && binding->owner == current)
    return true;
  if (isArray(binding->type))
    diagnostics.report(mention.range, Diag::ArrayReassigned);
  else
    diagnostics.report(mention.range,
                       binding->owner == current ? Diag::Immutable : Diag::NotConstant,
                       {quote(name)});
  diagnostics.report(binding->range, Diag::DeclaredHere, {quote(name)});
  return false;
}

void Sema::assign(const Mention &mention, const Operand &value) {
  const Binding &binding = *scopes.find(mention.name);
  if (binding.type == Type::Int && isFloat(value.type)) {
    diagnostics.report(value.range, Diag::FloatIntoInt, {quoted(mention.name)});
    diagnostics.report(binding.range, Diag::DeclaredHere, {quoted(mention.name)});
    return;
  }
  if (isNumber(value.type) && !convertsTo(value, binding.type)) {
    convert(value, binding.type, quoted(mention.name));
    adviseComplex(value, binding.type, "start the variable with a complex value, such as 0j");
    diagnostics.report(binding.range, Diag::DeclaredHere, {quoted(mention.name)});
    return;
  }
  store(binding.node, value, mention.range);
}

} // namespace rpn
