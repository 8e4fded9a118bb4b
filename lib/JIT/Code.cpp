#include "JIT/Code.h"

#include "Basic/Fork.h"
#include "Basic/PhaseTimer.h"
#include "CodeGen/Target.h"
#include "JIT/Symbols.h"

#include <atomic>
#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>

namespace rpn {

namespace orc = llvm::orc;

static void orThrow(llvm::Error error) {
  if (error)
    throwError(Diag::BackEndFailure, {llvm::toString(std::move(error))});
}

template <class T>
static decltype(auto) orThrow(llvm::Expected<T> value) {
  orThrow(value.takeError());
  if constexpr (std::is_reference_v<T>)
    return *value;
  else
    return T(std::move(*value));
}

/// The main library holds the only symbols that compiled code can link against.
static orc::LLJIT *createJIT() {
  initializeTargets();
  auto jit =
      orThrow(orc::LLJITBuilder()
                  .setLinkProcessSymbolsByDefault(false)
                  .setPlatformSetUp(orc::setUpInactivePlatform)
                  .setObjectLinkingLayerCreator([](orc::ExecutionSession &session, auto &&...) {
                    return std::make_unique<orc::ObjectLinkingLayer>(session);
                  })
                  .create());
  orc::SymbolMap symbols;
  for (const auto &[name, address] : runtimeSymbols())
    symbols[jit->mangleAndIntern(name)] = {orc::ExecutorAddr(address),
                                           llvm::JITSymbolFlags::Exported};
  orThrow(jit->getMainJITDylib().define(orc::absoluteSymbols(std::move(symbols))));
  return jit.release();
}

/// Never destroyed, so that a program in a static object can outlive everything else.
static orc::LLJIT &theJIT() {
  static orc::LLJIT &jit = *createJIT();
  return jit;
}

Code::Code(const CodeRequest &request, const std::string &name) {
  static std::atomic<std::uint64_t> serial;
  const std::string object = generateCode(request, CodeFormat::Object);
  const NoFork noFork;
  PhaseTimer timer(request.options);
  orc::LLJIT &jit = theJIT();
  library = &jit.getExecutionSession().createBareJITDylib(std::to_string(serial++));
  library->addToLinkOrder(jit.getMainJITDylib());
  try {
    orThrow(jit.addObjectFile(*library, llvm::MemoryBuffer::getMemBufferCopy(object)));
    start = orThrow(jit.lookup(*library, name)).toPtr<void *>();
    if (request.options.debugInfo || request.options.perfMap) {
      const bool isKernel = name == request.interface.kernelName;
      announcement.emplace(object, isKernel ? "rpn.rows" : name,
                           isKernel ? *static_cast<void **>(start) : start, request.options);
    }
    timer.finish("link");
  } catch (...) {
    unload();
    throw;
  }
}

Code::~Code() {
  const NoFork noFork;
  unload();
}

void Code::unload() {
  announcement.reset();
  orc::ExecutionSession &session = theJIT().getExecutionSession();
  llvm::consumeError(session.removeJITDylib(*library));
  session.getSymbolStringPool()->clearDeadEntries();
}

} // namespace rpn
