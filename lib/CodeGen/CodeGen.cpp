#include "CodeGen/CodeGen.h"

#include "CodeGen/EntryPoints.h"
#include "CodeGen/Object/Optimizer.h"
#include "CodeGen/Object/Target.h"
#include "CodeGen/Vector/Kernel.h"
#include "IR/ControlFlow.h"
#include "Runtime/Embedded.h"

#include <llvm/Bitcode/BitcodeReader.h>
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

static std::string write(const Unit &unit, const TargetLease &machine, CodeFormat format) {
  if (format == CodeFormat::LLVM) {
    std::string text;
    llvm::raw_string_ostream(text) << unit.out;
    return text;
  }
  if (unit.request.host && !unit.debugInfo && unit.partition.partCount() == 1)
    return machine.writeSmallObject(unit.out);
  return machine.write(unit.out, format == CodeFormat::Object
                                     ? llvm::CodeGenFileType::ObjectFile
                                     : llvm::CodeGenFileType::AssemblyFile);
}

static Effort effortFor(const Unit &unit, std::span<const FunctionId> defined) {
  // The time of LLVM's loop passes grows steeply with the number of loops in a function.
  constexpr std::size_t mostLoops = 48;
  bool gains = false;
  for (const FunctionId id : defined) {
    const Function &function = unit.module.functions[id];
    std::size_t loops = 0;
    bool callsPieces = false;
    for (const NodeId each : function.nodes.ids()) {
      const Node &node = function.nodes[each];
      const bool calls = node.op == Op::Call && !unit.module.functions[node.callee()].isExtern();
      callsPieces |= calls && unit.module.functions[node.callee()].kind == Function::Kind::Piece;
      loops += closesLoop(node, each) ? 1 : 0;
      gains |= calls;
    }
    if (loops > mostLoops || callsPieces)
      return Effort::Brief;
    gains |= loops != 0 ||
             (unit.request.options.optLevel == 3 && function.kind != Function::Kind::Piece);
  }
  return gains ? Effort::Full : Effort::Brief;
}

std::string compilePart(const CodeRequest &request, const Partition &partition, unsigned part,
                        CodeFormat format, PhaseTimer &timer) {
  const TargetLease machine(request);
  timer.finish("set up LLVM");

  llvm::LLVMContext context;
  context.setDiscardValueNames(format != CodeFormat::LLVM);
  llvm::Module module(request.source.name(), context);
  Unit unit(request, partition, part, *machine, module);
  Functions scalars(unit, 1);
  Functions vectors(unit, chooseLanes(unit));
  emitEntryPoints(scalars, vectors.lanes == 1 ? scalars : vectors);
  scalars.defineAll();
  vectors.defineAll();
  std::vector<FunctionId> defined(scalars.defined().begin(), scalars.defined().end());
  defined.insert(defined.end(), vectors.defined().begin(), vectors.defined().end());
  if (unit.debugInfo)
    unit.debugInfo->finish();
  std::string problems;
  if (llvm::raw_string_ostream stream(problems); llvm::verifyModule(module, &stream))
    throwError(Diag::BackEndFailure, {problems});
  timer.finish("build LLVM IR");

  optimize(module, *machine, request.options, effortFor(unit, defined));
  timer.finish("optimise");
  // The runtime comes optimised already.
  if (!request.host)
    linkRuntime(module, *machine);
  std::string code = write(unit, machine, format);
  timer.finish("generate code");
  return code;
}

} // namespace rpn
