#include "rpn/detail/Passes.h"

#include "Basic/FloatEnvironment.h"
#include "Engine/Input.h"
#include "Engine/Warnings.h"
#include "IR/Parts.h"
#include "IR/Printer.h"
#include "IR/Restrictions.h"
#include "Parse/Parse.h"
#include "Passes/PassRunner.h"

namespace rpn::detail {

std::vector<PassDescription> listPasses() {
  std::vector<PassDescription> list;
  list.reserve(passTable.size() + pipeline::named.size());
  for (const PassInfo &pass : passTable)
    list.push_back({pass.name, std::string(pass.help)});
  for (const auto &[name, passes] : pipeline::named) {
    std::string help;
    for (const PassId pass : passes)
      help += (help.empty() ? "Stands for " : ", ") + std::string(infoOf(pass).name);
    list.push_back({name, help + '.', true});
  }
  return list;
}

static std::vector<PassId> findPasses(std::span<const std::string> names) {
  std::vector<PassId> passes;
  for (const std::string &name : names) {
    const auto *pass = std::ranges::find(passTable, name, &PassInfo::name);
    const auto *list = std::ranges::find(pipeline::named, name, &pipeline::Named::name);
    if (pass != passTable.end())
      passes.push_back(static_cast<PassId>(pass - passTable.begin()));
    else if (list != pipeline::named.end())
      passes.insert(passes.end(), list->passes.begin(), list->passes.end());
    else
      throwError(Diag::BadOption, {"there is no pass " + quote(name)});
  }
  return passes;
}

namespace {

/// What a call over rows would tell the passes about the ports of a top level.
struct PortFacts {
  PortFacts(const Module &module, std::span<const std::string> scalars)
      : layout(plainLayoutOf(module.main())) {
    unsigned columnCount = 0;
    for (const Port &param : module.main().params) {
      // A parameter without a name was added by a pass, and counts as a column.
      const bool isScalar = isArray(wholeTypeOf(param)) ||
                            (param.name != NameId::None &&
                             std::ranges::count(scalars, module.names[param.name]) != 0);
      if (isScalar) {
        layout.ports[gapBits.ofPort.size()].access = Access::Uniform;
        layout.ports[gapBits.ofPort.size()].variation = Variation::None;
      }
      columnCount += isScalar || param.part == Port::Part::Imaginary ? 0 : 1;
      const std::uint64_t bit = isScalar ? 0 : GapBits::bitOf(columnCount - 1);
      gapBits.ofPort.push_back(bit);
      gapBits.ofInts |= param.type == Type::Int ? bit : 0;
    }
  }

  KernelLayout layout;
  GapBits gapBits;
};

} // namespace

static void checkScalarsExist(const PassRequest &request, std::span<const Module> modules) {
  for (const std::string &name : request.scalars) {
    auto hasParam = [&](const Module &module) {
      return std::ranges::any_of(module.main().params, [&](const Port &param) {
        return param.name != NameId::None && module.names[param.name] == name;
      });
    };
    if (std::ranges::none_of(modules, hasParam))
      throwError(Diag::BadOption, {"the scalar " + quote(name) + " is no parameter"});
  }
}

/// Appends to `outputs` what the pass makes of the module.
static void runOn(Module module, PassId pass, const PassRequest &request, const Input &input,
                  std::vector<Module> &outputs) {
  if (const std::string_view unmet = need::findUnmet(infoOf(pass).needs, module); !unmet.empty())
    throwError(Diag::PassNeeds, {quote(infoOf(pass).name), unmet});
  const PortFacts facts(module, request.scalars);
  PassContext context{.source = input.source,
                      .options = input.options,
                      .spreadName = request.spreadName,
                      .spreadLength = request.spreadLength,
                      .gapBits = &facts.gapBits,
                      .passing =
                          request.passesPointers ? ArrayPassing::Pointers : ArrayPassing::Handles,
                      .ports = facts.layout.ports};
  PassTarget target = PassTarget::inPlace(module);
  if (pass == PassId::Differentiate) {
    for (const std::vector<std::string> &by : input.options.gradients) {
      context.gradientBy = by;
      runPass(pass, target, context);
    }
  } else {
    runPass(pass, target, context);
  }
  target.forEachOutput([&](Module &output) { outputs.push_back(std::move(output)); });
}

std::string runPassesOn(std::string_view text, const PassRequest &request, const Options &options) {
  return withinMemory([&] {
    const DefaultFloatEnvironment environment;
    const std::vector<PassId> passes = findPasses(request.passes);
    const Input input(text, options);
    if (request.spreadLength > input.options.limits.nodes)
      throwError(Diag::TooManyNodes, {input.options.limits.nodes});
    std::vector<Diagnostic> warnings;
    std::vector<Module> modules = parseForPasses(input.source, input.options, warnings);
    if (options.warnings != Warnings::Off)
      reportWarnings(input.options, warnings);
    checkScalarsExist(request, modules);
    for (const Module &module : modules) {
      checkRestrictions(module, input.source);
      if (options.onPass)
        options.onPass("parse", printModule(module));
    }
    for (const PassId pass : passes)
      for (Module &module : std::exchange(modules, {}))
        runOn(std::move(module), pass, request, input, modules);
    std::string printed;
    for (const Module &module : modules)
      printed += (printed.empty() ? "" : "\n") + printModule(module);
    return printed;
  });
}

} // namespace rpn::detail
