// Chooses how to differentiate, and then arranges and names the results. A derivative by an array
// uses the tape. Otherwise a Jacobian uses reverse mode if canReverse() allows it and the function
// has no more results than active parameters. Everything else uses forward mode.
#include "Derive/Differentiate.h"

#include "Derive/Derivation.h"
#include "IR/Parts.h"
#include "Transform/Transforms.h"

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
    : module(module), activity(module, mainParams), source(source), output(module),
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
  const Function &top = module.main();
  auto passesBetweenRows = [&](NodeId id) {
    return top.nodes[id].spansRows() && activity.nodes[FunctionId::Main][id];
  };
  bool spansRows = false;
  for (const NodeId id : top.nodes.ids())
    spansRows |= passesBetweenRows(id);
  for (const std::size_t position : activity.params[FunctionId::Main])
    if (spansRows)
      output.uniformParams.push_back(top.params[position].name);
  Function main = derive(FunctionId::Main, 0);
  std::vector<Function> added;
  while (added.size() < requests.size()) {
    const auto [id, directions] = requests[added.size()];
    added.push_back(derive(id, directions));
  }
  adopt(std::move(main), std::move(added));
}

void Derivation::adopt(Function main, std::vector<Function> added) {
  std::set<NameId> functionNames;
  for (const Function &function : module.functions)
    functionNames.insert(function.name);
  for (Function &function : added) {
    function.isGenerated = true;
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

/// The top level comes with the derivative of each part of a result by each part of a parameter.
/// This keeps one number, possibly complex, for each pair of a whole result and a whole parameter.
/// A complex result keeps its derivative by the parameter's real part, which is the complex
/// derivative if the function is analytic. A real result keeps its gradient, whose imaginary part
/// is the derivative by the parameter's imaginary part.
static void joinParts(Function &main, std::size_t ownParts,
                      std::span<const std::size_t> positions) {
  using Part = Port::Part;
  std::vector<std::size_t> kept;
  std::vector<Port> results;
  auto keep = [&](std::size_t index, Part part) {
    kept.push_back(index);
    results.emplace_back(main.results[index]).part = part;
  };
  for (std::size_t i = 0; i < ownParts; ++i)
    keep(i, main.results[i].part);
  for (std::size_t i = 0; i < ownParts; ++i) {
    for (std::size_t j = 0; j < positions.size(); ++j) {
      const std::size_t index = ownParts + i * positions.size() + j;
      const Part by = main.params[positions[j]].part;
      if (main.results[i].part == Part::Whole) {
        keep(index, by);
      } else if (main.results[i].part == Part::Real && by != Part::Imaginary) {
        keep(index, Part::Real);
        keep(index + positions.size(), Part::Imaginary);
      }
    }
  }
  main.results = std::move(results);
  for (Node &node : main.nodes) {
    if (node.op != Op::Return)
      continue;
    const std::span<NodeId> operands = main.mutableOperands(node);
    const std::vector all(operands.begin(), operands.end());
    std::ranges::transform(kept, operands.begin(), [&](std::size_t index) { return all[index]; });
    node.fields[1] = static_cast<NodeId>(kept.size());
  }
}

static void nameResults(Module &module, std::size_t ownCount, std::span<const std::string> by) {
  std::vector<Port> results = wholePorts(module.main().results);
  std::set<NameId> taken;
  for (std::size_t i = 0; i < results.size(); ++i) {
    std::string name(results[i].name == NameId::None ? "result" : module.names[results[i].name]);
    if (i >= ownCount) {
      const std::string_view of = module.names[results[(i - ownCount) / by.size()].name];
      name = "d_" + (ownCount == 1 ? "" : std::string(of) + '_') + by[(i - ownCount) % by.size()];
    }
    // Names can clash, since a second differentiation gives some first derivatives again.
    results[i].name = claimName(module.names, taken, name);
  }
  module.main().results = splitPorts(results);
}

static void refuseComplex(const Module &module, const Source &source,
                          std::span<const std::size_t> positions) {
  std::vector<Port> ports = module.main().results;
  for (const std::size_t position : positions)
    ports.push_back(module.main().params[position]);
  for (const Port &port : ports)
    if (port.part != Port::Part::Whole)
      throwError(source, port.range, Diag::GradOfComplexArray);
}

bool differentiate(Module &module, const Source &source, std::span<const std::string> by,
                   std::uint64_t nodeLimit) {
  const std::vector<Port> &params = module.main().params;
  std::map<std::string_view, std::size_t> positionsByName;
  for (std::size_t i = 0; i < params.size(); ++i)
    positionsByName.emplace(module.names[params[i].name], i);
  std::vector<std::size_t> positions;
  for (const std::string &name : by) {
    const auto found = positionsByName.find(name);
    if (found == positionsByName.end())
      throwError(Diag::GradByUnknown, {quote(name)});
    if (infoOf(params[found->second].type).element == Type::Int)
      throwError(source, params[found->second].range, Diag::GradByInt, {quote(name)});
    positions.push_back(found->second);
    if (params[found->second].part == Port::Part::Real)
      positions.push_back(found->second + 1);
  }
  const std::size_t ownParts = module.main().results.size();
  const std::size_t ownCount = wholePorts(module.main().results).size();
  if (ownCount == 0)
    throwError(Diag::GradOfNothing);
  auto isByArray = [&](std::size_t position) { return isArray(params[position].type); };
  const bool needsTape = std::ranges::any_of(positions, isByArray);
  if (needsTape || std::ranges::any_of(module.main().results, isArray, &Port::type))
    refuseComplex(module, source, positions);
  if (needsTape) {
    // The derived program returns arrays, so it can be called for only one row.
    collapseRows(module);
    Derivation derivation(module, source, positions, nodeLimit);
    deriveByTape(derivation);
  } else if (!by.empty()) {
    Derivation(module, source, positions, nodeLimit).run();
  }
  if (hasSplitPorts(module.main()))
    joinParts(module.main(), ownParts, positions);
  nameResults(module, ownCount, by);
  return true;
}

} // namespace rpn
