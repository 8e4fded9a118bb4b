#include "rpn/Emit.h"

#include "CodeGen/CodeGen.h"
#include "Emit/CInterface.h"
#include "Emit/Emitters.h"
#include "Engine/Executable.h"
#include "IR/Printer.h"
#include "Transform/Transforms.h"

namespace rpn {

std::string emitModule(Module module, const Input &input, const EmitOptions &what,
                       bool topLevelOnly) {
  const Options &options = input.options;
  if (options.trace)
    throwError(Diag::BadOption, {"only the interpreter can trace"});
  if (what.output == Output::IR)
    return printModule(module);
  if (what.output == Output::Postfix)
    return emitPostfix(module, input.source);
  if (what.output == Output::Dot)
    return emitDot(module);

  const Interface interface = topLevelOnly
                                  ? Interface{false, {{what.name, FunctionId::Main}}, {}}
                                  : planInterface(module, input.source, what.name, what.array);
  if (what.output == Output::Header)
    return emitHeader(module, interface);
  if (what.output == Output::C) {
    // Optimising is left to the C compiler, so that the file reads like the IR.
    lower(module, options.limits, options.limits.steps != 0);
    return emitC(module, input.source, interface, options);
  }
  prepareModule(module, options, false);
  const CodeFormat format = what.output == Output::Object     ? CodeFormat::Object
                            : what.output == Output::Assembly ? CodeFormat::Assembly
                                                              : CodeFormat::LLVM;
  return generateCode({.module = module,
                       .source = input.source,
                       .options = options,
                       .interface = interface,
                       .target = what.target,
                       .cpu = what.cpu},
                      format);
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
