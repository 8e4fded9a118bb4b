#include "CodeGen/Object/Target.h"

#include "CodeGen/Compat.h"

#include <llvm/ADT/StringMap.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/MC/MCSubtargetInfo.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/SubtargetFeature.h>
#include <map>
#include <mutex>

namespace rpn {

namespace {
class Pipeline {
public:
  Pipeline(llvm::TargetMachine &machine, llvm::CodeGenFileType type) {
    if (machine.addPassesToEmitFile(passes, stream, nullptr, type))
      throwError(Diag::BackEndFailure, {"the target cannot write this kind of file"});
  }

  std::string run(llvm::Module &module) {
    bytes.clear();
    passes.run(module);
    return std::string(bytes);
  }

private:
  llvm::SmallString<0> bytes;
  llvm::raw_svector_ostream stream{bytes};
  llvm::legacy::PassManager passes;
};
} // namespace

struct TargetLease::Entry {
  std::unique_ptr<llvm::TargetMachine> machine;
  std::unique_ptr<Pipeline> pipeline;
};

namespace {
struct Pool {
  std::mutex mutex;
  std::multimap<std::string, std::unique_ptr<TargetLease::Entry>> idle;
};
} // namespace

/// Never destroyed, so that a program in a static object may still compile during exit.
static Pool &pool() {
  static Pool &instance = *new Pool;
  return instance;
}

void initializeTargets() {
  static std::once_flag once;
  std::call_once(once, [] {
    LLVMInitializeX86TargetInfo();
    LLVMInitializeX86Target();
    LLVMInitializeX86TargetMC();
    LLVMInitializeX86AsmPrinter();
    LLVMInitializeAArch64TargetInfo();
    LLVMInitializeAArch64Target();
    LLVMInitializeAArch64TargetMC();
    LLVMInitializeAArch64AsmPrinter();
    // The inline assembly in Platform/Stack.c needs the parsers.
    LLVMInitializeX86AsmParser();
    LLVMInitializeAArch64AsmParser();
  });
}

llvm::Triple tripleFor(const std::string &target) {
  const std::string full = target.empty()                          ? llvm::sys::getProcessTriple()
                           : target.find('-') == std::string::npos ? target + "-unknown-linux-gnu"
                                                                   : target;
  llvm::Triple triple(llvm::Triple::normalize(full));
  if ((triple.getArch() != llvm::Triple::x86_64 && triple.getArch() != llvm::Triple::aarch64) ||
      triple.isX32() || triple.getEnvironment() == llvm::Triple::GNUILP32 ||
      !(triple.isOSBinFormatELF() || triple.isOSBinFormatMachO() || triple.isOSBinFormatCOFF()))
    throwError(Diag::UnknownTarget, {quote(target)});
  return triple;
}

static std::unique_ptr<llvm::TargetMachine> createMachine(const std::string &targetName,
                                                          std::string cpu, int optLevel) {
  initializeTargets();
  const llvm::Triple triple = tripleFor(targetName);
  std::string problem;
  const llvm::Target *target =
      llvm::TargetRegistry::lookupTarget(compat::tripleArgument(triple), problem);
  if (!target)
    throwError(Diag::BackEndFailure, {problem});

  llvm::SubtargetFeatures features;
  if (cpu == "native" && triple.getArch() == tripleFor("").getArch()) {
    cpu = llvm::sys::getHostCPUName();
    for (const auto &feature : llvm::sys::getHostCPUFeatures())
      features.AddFeature(feature.first(), feature.second);
  } else if (cpu.empty()) {
    cpu = triple.isX86() ? "x86-64" : "generic";
  } else {
    using Subtarget = std::unique_ptr<llvm::MCSubtargetInfo>;
    const auto &name = compat::tripleArgument(triple);
    if (!Subtarget(target->createMCSubtargetInfo(name, "", ""))->isCPUStringValid(cpu) ||
        (triple.isX86() &&
         !Subtarget(target->createMCSubtargetInfo(name, cpu, ""))->checkFeatures("+64bit")))
      throwError(Diag::UnknownCpu, {quote(cpu), triple.str()});
  }

  llvm::TargetOptions options;
  // Only instructions that are marked `contract`, by --math=fast, may be fused.
  options.AllowFPOpFusion = llvm::FPOpFusion::Strict;
  options.MCOptions.AsmVerbose = true;
  // Before DWARF 5, GNU as accepts no separate directory in a .file directive.
  options.MCOptions.MCUseDwarfDirectory = llvm::MCTargetOptions::DisableDwarfDirectory;
  return std::unique_ptr<llvm::TargetMachine>(target->createTargetMachine(
      compat::tripleArgument(triple), cpu, features.getString(), options, llvm::Reloc::PIC_,
      llvm::CodeModel::Small, static_cast<llvm::CodeGenOptLevel>(optLevel)));
}

TargetLease::TargetLease(const CodeRequest &request) {
  const int optLevel = request.options.optLevel;
  key = request.target + ' ' + request.cpu + ' ' + std::to_string(optLevel);
  {
    const std::scoped_lock lock(pool().mutex);
    if (auto idle = pool().idle.extract(key))
      entry = std::move(idle.mapped());
  }
  if (!entry)
    entry = std::make_unique<Entry>(
        Entry{createMachine(request.target, request.cpu, optLevel), nullptr});
}

llvm::TargetMachine &TargetLease::operator*() const { return *entry->machine; }

std::string TargetLease::write(llvm::Module &module, llvm::CodeGenFileType type) const {
  // The machine serves one pipeline at a time.
  entry->pipeline.reset();
  return Pipeline(**this, type).run(module);
}

std::string TargetLease::writeSmallObject(llvm::Module &module) const {
  // The pipeline leaves the entry while it runs, so that it is not reused after an exception.
  std::unique_ptr<Pipeline> pipeline = std::move(entry->pipeline);
  if (!pipeline)
    pipeline = std::make_unique<Pipeline>(**this, llvm::CodeGenFileType::ObjectFile);
  std::string object = pipeline->run(module);
  entry->pipeline = std::move(pipeline);
  return object;
}

TargetLease::~TargetLease() {
  const std::scoped_lock lock(pool().mutex);
  pool().idle.emplace(std::move(key), std::move(entry));
}

} // namespace rpn
