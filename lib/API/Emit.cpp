#include "rpn/Emit.h"

#include "Driver/Generate.h"
#include "Emit/CInterface.h"
#include "Emit/Emitters.h"
#include "Engine/Executable.h"
#include "IR/Printer.h"
#include "IR/Restrictions.h"
#include "Passes/PassRunner.h"

namespace rpn {

static void checkFitsKernel(const Module &module, const Source &source) {
  checkFitsRows(module, source);
  const Function &main = module.main();
  for (const NodeId id : main.nodes.ids())
    if (main.nodes[id].spansRows())
      throwError(source, main.ranges[id], Diag::RowsInObject);
}

static ArrayPassing passingFor(const Interface &interface) {
  return interface.hasMain || !interface.kernelName.empty() ? ArrayPassing::Handles
                                                            : ArrayPassing::Pointers;
}

std::string emitModule(Module module, const Input &input, const EmitOptions &what,
                       bool topLevelOnly) {
  const Options &options = input.options;
  if (options.trace)
    throwError(Diag::BadOption, {"only the interpreter can trace"});
  auto planAndRun = [&](std::span<const PassId> passes) {
    Interface planned = topLevelOnly ? Interface{false, {{what.name, FunctionId::Main}}, {}}
                                     : planInterface(module, input.source, what.name, what.array);
    if (!planned.kernelName.empty())
      checkFitsKernel(module, input.source);
    const std::vector<FunctionId> exports = planned.roots();
    const PassContext context{.source = input.source,
                              .options = options,
                              .exports = exports,
                              .passing = passingFor(planned)};
    runPass(PassId::DropUnreachable, module, context);
    runPasses(passes, module, context);
    return planned;
  };
  auto generate = [&](CodeFormat format) {
    Interface planned = planAndRun(pipeline::prepare);
    return generateCode({.module = module,
                         .source = input.source,
                         .options = options,
                         .interface = std::move(planned),
                         .target = what.target,
                         .cpu = what.cpu},
                        format);
  };
  switch (what.output) {
  case Output::IR: return printModule(module);
  case Output::Postfix: return emitPostfix(module, input.source);
  case Output::Dot: return emitDot(module);
  case Output::Header: return emitHeader(module, planAndRun(pipeline::settlePorts));
  case Output::C: return emitC(module, input.source, planAndRun(pipeline::lowerForC), options);
  case Output::Object: return generate(CodeFormat::Object);
  case Output::Assembly: return generate(CodeFormat::Assembly);
  case Output::LLVM: return generate(CodeFormat::LLVM);
  }
  throwError(Diag::BadOption, {"the output is unknown"});
}

std::string emit(std::string_view text, const EmitOptions &what, const Options &options) {
  return withinMemory([&] {
    Input input(text, options);
    return emitModule(readModuleAndWarn(input), input, what);
  });
}

std::string Program::emit(const EmitOptions &what) const {
  const PreparedProgram &program = detail::ProgramAccess::preparedOf(*this);
  return withinMemory([&] { return emitModule(program.reread(), *program.input, what); });
}

} // namespace rpn
