#include "CodeGen/CodeGen.h"

#include "Basic/PhaseTimer.h"
#include "CodeGen/EntryPoints.h"
#include "CodeGen/Optimizer.h"
#include "CodeGen/Target.h"
#include "Runtime/Embedded.h"

#include <llvm/Bitcode/BitcodeReader.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Linker/Linker.h>

namespace rpn {

/// Adds the runtime functions that the module calls, as private copies.
static void linkRuntime(llvm::Module &module, const llvm::TargetMachine &machine) {
  const std::string_view bitcode =
      machine.getTargetTriple().isX86() ? embedded::x86Bitcode : embedded::aarch64Bitcode;
  auto runtime = llvm::getLazyBitcodeModule({bitcode, "runtime"}, module.getContext());
  if (!runtime)
    throwError(Diag::BackEndFailure, {llvm::toString(runtime.takeError())});
  (*runtime)->setTargetTriple(module.getTargetTriple());
  (*runtime)->setDataLayout(module.getDataLayout());
  auto internalize = [](llvm::Module &linked, const llvm::StringSet<> &added) {
    for (llvm::Function &function : linked)
      if (added.contains(function.getName()) && function.hasExactDefinition())
        function.setLinkage(llvm::Function::InternalLinkage);
  };
  if (llvm::Linker::linkModules(module, std::move(*runtime), llvm::Linker::LinkOnlyNeeded,
                                internalize))
    throwError(Diag::BackEndFailure, {"the runtime does not link"});
}

static std::string write(llvm::Module &module, llvm::TargetMachine &machine, CodeFormat format) {
  llvm::SmallString<0> bytes;
  llvm::raw_svector_ostream stream(bytes);
  if (format == CodeFormat::LLVM) {
    module.print(stream, nullptr);
    return std::string(bytes);
  }
  llvm::legacy::PassManager passes;
  if (machine.addPassesToEmitFile(passes, stream, nullptr,
                                  format == CodeFormat::Object ? llvm::CodeGenFileType::ObjectFile
                                                               : llvm::CodeGenFileType::AssemblyFile))
    throwError(Diag::BackEndFailure, {"the target cannot write this kind of file"});
  passes.run(module);
  return std::string(bytes);
}

std::string generateCode(const CodeRequest &request, CodeFormat format) {
  PhaseTimer timer(request.options);
  const TargetLease machine(request);
  timer.finish("set up LLVM");

  llvm::LLVMContext context;
  context.setDiscardValueNames(format != CodeFormat::LLVM);
  llvm::Module module(request.source.name(), context);
  const EffectTable effects = findEffects(request.module);
  Unit unit(request, effects, *machine, module);
  Functions functions(unit);
  emitEntryPoints(functions);
  functions.defineAll();
  std::string problems;
  if (llvm::raw_string_ostream stream(problems); llvm::verifyModule(module, &stream))
    throwError(Diag::BackEndFailure, {problems});
  timer.finish("build LLVM IR");

  optimize(module, *machine, request.options.optLevel);
  timer.finish("optimise");
  // The runtime comes optimised already.
  if (!request.host)
    linkRuntime(module, *machine);
  std::string code = write(module, *machine, format);
  timer.finish("generate code");
  return code;
}

} // namespace rpn
