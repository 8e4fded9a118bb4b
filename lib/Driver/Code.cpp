#include "Driver/Code.h"

#include "Basic/Fork.h"
#include "Basic/PhaseTimer.h"
#include "Driver/Generate.h"
#include "Driver/Isolation.h"
#include "Driver/LLVMPart.h"
#include "Runtime/Symbols.h"

// The unwinder's list of tables outside any shared object.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" void __register_frame(void *);
extern "C" void __deregister_frame(void *);
// NOLINTEND(bugprone-reserved-identifier)

namespace rpn {

/// Must be created and destroyed under a NoFork.
struct Code::Loaded {
  Loaded(const std::string &object, const CodeRequest &request, const std::string &name) {
    const LLVMPart &llvm = loadLLVM();
    auto allocate = [&](std::size_t size) { return pages.emplace(size).data(); };
    linked = llvm.link(object, name, {allocate, findRuntimeSymbol});
    pages->seal();
    if (request.options.debugInfo || request.options.perfMap) {
      const bool isKernel = name == request.interface.kernelName;
      void *function = isKernel ? *static_cast<void **>(linked.address) : linked.address;
      announcement = llvm.announce(object, isKernel ? "rpn.rows" : name, function, request.options);
    }
    if (linked.unwindTables)
      __register_frame(linked.unwindTables);
  }
  Loaded(const Loaded &) = delete;
  Loaded &operator=(const Loaded &) = delete;
  ~Loaded() {
    if (linked.unwindTables)
      __deregister_frame(linked.unwindTables);
  }

  std::optional<CodePages> pages;
  LinkedObject linked;
  std::shared_ptr<void> announcement;
};

void Code::Unload::operator()(Loaded *loaded) const {
  const NoFork noFork;
  delete loaded;
}

Code::Code(const CodeRequest &request, const std::string &name) {
  if (CodePages::areForbidden())
    throw NoExecutableMemory();
  const std::string object = generateCode(request, CodeFormat::Object);
  PhaseTimer timer(request.options);
  runIsolated([&] { loaded.reset(new Loaded(object, request, name)); });
  start = loaded->linked.address;
  timer.finish("link");
}

} // namespace rpn
