// The actions that declare parameters, variables, blocks, functions and results.
#include "Sema/Sema.h"

#include "rpn/detail/Rules.h"

#include <numeric>
#include <unordered_map>

namespace rpn {

Sema::Sema(const Source &source, const Options &options, const Surroundings &surroundings,
           DiagnosticList &diagnostics)
    : surroundings(surroundings), source(source), options(options), diagnostics(diagnostics),
      roomInFunction(options.limits.nodes) {
  module.wraps = options.overflow == Overflow::Wrap;
  module.checksFinite = options.checkFinite;
  module.functions.emplace_back();
  if (isInSession()) {
    module = surroundings.earlier->definitions;
    module.main() = {};
    for (const FunctionId id : module.functions.ids())
      if (id != FunctionId::Main && !module.functions[id].isReplaced)
        global(module.functions[id].name).function = id;
  }
  hasValidSignature.assign(module.functions.size(), true);
  const std::size_t likelyNodes = std::min<std::size_t>(source.text().size() + 4, 256);
  function().nodes.reserve(likelyNodes);
  function().ranges.reserve(likelyNodes);
  declareOptionParams();
}

void Sema::declare(const Mention &mention, Binding::Kind kind, Type type, NodeId node) {
  scopes.declare({mention.name, kind, type, node, current, mention.range});
}

void Sema::reportRedefinition(NameId name, SourceRange again, SourceRange first) {
  diagnostics.report(again, Diag::Redefinition, {quoted(name)});
  if (!first.isNowhere())
    diagnostics.report(first, Diag::DeclaredHere, {quoted(name)});
}

void Sema::declareOptionParams() {
  module.main().params.reserve(options.params.size());
  for (const std::string_view declaration : options.params) {
    const std::size_t colon = std::min(declaration.rfind(':'), declaration.size());
    const std::string_view name = declaration.substr(0, colon);
    std::string_view type = declaration.substr(colon);
    type.remove_prefix(std::min(type.find_first_not_of(": "), type.size()));
    const bool isList = type.ends_with("[]");
    type.remove_suffix(isList ? 2 : 0);
    const auto declared = colon == declaration.size() ? Type::Float : findNumberType(type);
    if (name.empty() || name.find_first_of("`\r\n") != std::string_view::npos || !declared)
      diagnostics.report(SourceRange::nowhere(), Diag::BadParamOption, {quote(declaration)});
    else
      declareProgramParam({intern(name), isList ? arrayOf(*declared) : *declared});
  }
}

void Sema::declareProgramParam(Port param) {
  param.type = resolve(param.type);
  std::vector<Port> &params = module.main().params;
  std::uint32_t &position = global(param.name).param;
  const bool isFromSource = !param.range.isNowhere();
  if (isInSession() || (paramsAreUsed && (!paramsAreDeclared || !options.params.empty()))) {
    diagnostics.report(param.range, isInSession() ? Diag::ParamsInSession : Diag::LateParams);
    return;
  }
  if (position == UINT32_MAX) {
    if (isFromSource && !options.params.empty())
      diagnostics.report(param.range, Diag::ParamMismatch, {quoted(param.name)});
    position = static_cast<std::uint32_t>(params.size());
    params.push_back(param);
  } else if (isFromSource && params[position].range.isNowhere()) {
    // The options have declared this parameter too, and fixed its position. Either declaration may
    // give it a type other than the default float.
    params[position].range = param.range;
    params[position].type = param.type == floatType() ? params[position].type : param.type;
  } else {
    reportRedefinition(param.name, param.range, params[position].range);
  }
  paramsAreDeclared = true;
  declare({param.name, param.range}, Binding::Kind::Param, params[position].type, NodeId{position});
}

void Sema::bind(const Mention &mention, const Operand &value, Binding::Kind kind) {
  const Operand bound = numberOrArray(value);
  declare(mention, kind, bound.type,
          build(mention.range).bind(mention.name, bound.node, bound.type));
}

void Sema::declareVariable(const Mention &mention, const Operand &value) {
  if (!isNumber(value.type)) {
    bind(mention, value);
    return;
  }
  const NodeId variable = build(mention.range).variable(value.type, mention.name);
  store(variable, value, mention.range);
  nameVariable(mention, variable);
}

void Sema::nameVariable(const Mention &mention, NodeId variable) {
  declare(mention, Binding::Kind::Var, function().nodes[variable].type, variable);
}

void Sema::enterBlock() {
  scopes.enter();
  blockStarted.push_back(false);
}

void Sema::startDeclaration(SourceRange at) {
  if (blockStarted.empty() || blockStarted.back())
    return;
  blockStarted.back() = true;
  build(at).startBlock();
}

void Sema::leaveBlock(SourceRange at) {
  if (blockStarted.back())
    build(at).endBlock();
  blockStarted.pop_back();
  scopes.leave();
}

FunctionId Sema::declareFunction(Function signature, bool isValid) {
  for (std::vector<Port> *ports : {&signature.params, &signature.results})
    for (Port &port : *ports)
      port.type = signature.isExtern() ? port.type : resolve(port.type);
  if (replaceEarlierFunction(signature, isValid))
    return findFunction(signature.name);
  FunctionId &known = global(signature.name).function;
  known = std::min(known, module.functions.nextId());
  constexpr std::size_t usualMost = 8;
  module.functions.reserve(usualMost);
  hasValidSignature.add(isValid);
  return module.functions.add(std::move(signature));
}

void Sema::checkSignature(FunctionId id) {
  const Function &signature = module.functions[id];
  if (const FunctionId first = findFunction(signature.name); first != id)
    reportRedefinition(signature.name, signature.range, module.functions[first].range);
  std::unordered_map<NameId, SourceRange> seen;
  for (const Port &param : signature.params) {
    if (const auto [earlier, isNew] = seen.emplace(param.name, param.range); !isNew)
      reportRedefinition(param.name, param.range, earlier->second);
    if (signature.isExtern() && isArray(param.type))
      diagnostics.report(param.range, Diag::ArrayNotAllowed, {"a parameter of an extern"});
  }
  if (isArray(signature.resultType()))
    diagnostics.report(signature.results[0].range, Diag::ArrayNotAllowed,
                       {"the result of a function"});
}

void Sema::switchTo(FunctionId id) {
  roomInFunction -= std::min<std::uint64_t>(roomInFunction, function().nodes.size());
  current = id;
  roomInFunction += function().nodes.size();
}

void Sema::enterFunction(FunctionId id) {
  checkSignature(id);
  enclosingFunctions.push_back(current);
  switchTo(id);
  scopes.enter();
  // The body needs no BlockStart: whatever it declares ends with the call.
  blockStarted.push_back(true);
  NodeId position{};
  for (const Port &param : function().params) {
    declare({param.name, param.range}, Binding::Kind::Param, param.type, position);
    ++position;
  }
}

void Sema::leaveFunction() {
  blockStarted.pop_back();
  scopes.leave();
  switchTo(enclosingFunctions.back());
  enclosingFunctions.pop_back();
}

void Sema::returnFromFunction(const std::optional<Operand> &value, SourceRange at) {
  const Type type = function().resultType();
  if (!value || isArray(type) || type == Type::Void) {
    if (isNumber(type))
      diagnostics.report(at, Diag::ReturnNeedsValue, {quoted(function().name)});
    build(at).returnValues({});
  } else if (isArray(value->type)) {
    diagnostics.report(value->range, Diag::ArrayNotAllowed, {"the result of a function"});
  } else {
    const std::string user = type == value->type ? "" : "the result of " + quoted(function().name);
    const NodeId returned = convert(*value, type, user).node;
    adviseComplex(*value, type, "declare the result as '-> complex', in postfix '-- complex'");
    build(at).returnValues({&returned, 1});
  }
}

void Sema::declareOut(const Mention &mention, const Operand &value) {
  std::vector<Port> &results = module.main().results;
  std::uint32_t &position = global(mention.name).out;
  if (position != UINT32_MAX)
    reportRedefinition(mention.name, mention.range, results[position].range);
  position = static_cast<std::uint32_t>(results.size());
  bind(mention, value, Binding::Kind::Out);
  results.push_back({mention.name, value.type, mention.range});
  outs.push_back(function().nodes.nextId() - 1);
}

void Sema::returnFromProgram(const std::optional<Operand> &value, SourceRange at) {
  if (outs.empty() && value) {
    outs.push_back(numberOrArray(*value).node);
    module.main().results.push_back({NameId::None, value->type, value->range});
  }
  build(at).returnValues(outs);
}

void Sema::sortFreeParams() {
  Function &main = module.main();
  auto inOrder = [&](const Port &a, const Port &b) {
    return detail::naturalLess(spelling(a.name), spelling(b.name));
  };
  if (std::ranges::is_sorted(main.params, inOrder))
    return;
  std::ranges::sort(main.params, inOrder);
  std::vector<std::size_t> newPosition(main.params.size());
  for (std::size_t i = 0; i < main.params.size(); ++i)
    newPosition[globals[main.params[i].name].param] = i;
  for (Node &node : main.nodes)
    if (node.op == Op::Param)
      node = node.with(newPosition[node.index()]);
}

Module Sema::finish() {
  if (!diagnostics.hasErrors())
    warnOfConstantsLikeColumns();
  if (!paramsAreDeclared)
    sortFreeParams();
  return std::move(module);
}

} // namespace rpn
