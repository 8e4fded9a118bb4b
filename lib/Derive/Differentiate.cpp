#include "Derive/Differentiate.h"

#include "Derive/Derivation.h"
#include "IR/Verifier.h"

#include <set>

namespace rpn {

std::vector<Port> withDerivatives(std::span<const Port> results, std::size_t count) {
  std::vector<Port> all(results.begin(), results.end());
  for (const Port &result : results)
    all.insert(all.end(), count, {NameId::None, derivativeTypeOf(result.type)});
  return all;
}

Derivation::Derivation(Module &module, const Source &source,
                       std::span<const std::size_t> mainParams, std::uint64_t nodeLimit)
    : module(module), activity(module, mainParams), output(module), source(source),
      nodeLimit(nodeLimit) {}

FunctionId Derivation::request(FunctionId id, std::size_t directions) {
  const auto [entry, isNew] =
      promised.try_emplace({id, directions}, module.functions.nextId() + requests.size());
  if (isNew)
    requests.push_back(entry->first);
  return entry->second;
}

void Derivation::refuseExtern(const Function &caller, NodeId call) const {
  throwError(source, caller.ranges[call], Diag::GradOfExtern,
             {quote(module.names[module.functions[caller.nodes[call].callee()].name])});
}

void Derivation::checkSize(const Function &growing) const {
  if (nodesMade + growing.nodes.size() > nodeLimit)
    throwError(Diag::TooManyNodes, {nodeLimit});
}

/// Adds underscores to `name` until it is not yet among `taken`, and puts it there.
static NameId claimName(NameTable &names, std::set<NameId> &taken, std::string name) {
  while (!taken.insert(names.intern(name)).second)
    name += '_';
  return names.intern(name);
}

void Derivation::run() {
  auto derive = [&](FunctionId id, std::size_t directions) {
    const bool reverses = directions == 0 && canReverse(*this, id) &&
                          module.functions[id].results.size() <= activity.params[id].size();
    Function made = reverses ? deriveReverse(*this, id) : deriveForward(*this, id, directions);
    nodesMade += made.nodes.size();
    return made;
  };
  Function main = derive(FunctionId::Main, 0);
  std::vector<Function> added;
  while (added.size() < requests.size()) {
    const auto [id, directions] = requests[added.size()];
    added.push_back(derive(id, directions));
  }
  std::set<NameId> functionNames;
  for (const Function &function : module.functions)
    functionNames.insert(function.name);
  for (Function &function : added) {
    function.isDerivative = true;
    function.name = claimName(output.names, functionNames,
                              "∂" + std::to_string(output.functions.size()) + ' ' +
                                  std::string(module.names[function.name]));
    for (Port &result : function.results)
      result.name = NameId::None;
    std::set<NameId> paramNames;
    for (std::size_t i = 0; i < function.params.size(); ++i) {
      NameId &name = function.params[i].name;
      if (name == NameId::None)
        name = claimName(output.names, paramNames, "∂" + std::to_string(i));
      paramNames.insert(name);
    }
    output.functions.add(std::move(function));
  }
  output.main() = std::move(main);
}

static void nameResults(Module &module, std::size_t ownCount, std::span<const std::string> by) {
  std::vector<Port> &results = module.main().results;
  std::set<NameId> taken;
  for (std::size_t i = 0; i < results.size(); ++i) {
    std::string name(results[i].name == NameId::None ? "result" : module.names[results[i].name]);
    if (i >= ownCount) {
      const std::string_view of = module.names[results[(i - ownCount) / by.size()].name];
      name = "d_" + (ownCount == 1 ? "" : std::string(of) + '_') + by[(i - ownCount) % by.size()];
    }
    // A second differentiation gives some first derivatives again.
    results[i].name = claimName(module.names, taken, name);
  }
}

void differentiate(Module &module, const Source &source, std::span<const std::string> by,
                   std::uint64_t nodeLimit) {
  const std::vector<Port> &params = module.main().params;
  std::map<std::string_view, std::size_t> positionsByName;
  for (const Port &param : params)
    positionsByName.emplace(module.names[param.name], positionsByName.size());
  std::vector<std::size_t> positions;
  for (const std::string &name : by) {
    const auto found = positionsByName.find(name);
    if (found == positionsByName.end())
      throwError(Diag::GradByUnknown, {quote(name)});
    if (params[found->second].type == Type::Int)
      throwError(source, params[found->second].range, Diag::GradByInt, {quote(name)});
    positions.push_back(found->second);
  }
  const std::size_t ownCount = module.main().results.size();
  if (ownCount == 0)
    throwError(Diag::GradOfNothing);
  if (!by.empty())
    Derivation(module, source, positions, nodeLimit).run();
  nameResults(module, ownCount, by);
  assertValidAfter("differentiate", module);
}

} // namespace rpn
