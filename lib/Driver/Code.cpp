#include "Driver/Code.h"

#include "Basic/PhaseTimer.h"
#include "Driver/Generate.h"
#include "Driver/Isolation.h"
#include "Driver/LLVMLibrary.h"
#include "Platform/Fork.h"
#include "Runtime/Symbols.h"

namespace rpn {
namespace {

class PooledMemory final : public CodeMemory {
public:
  explicit PooledMemory(std::size_t size) : pages(size) {}
  [[nodiscard]] char *data() const override { return pages.data(); }
  void seal() override { pages.seal(); }

private:
  CodePages pages;
};

std::unique_ptr<CodeMemory> allocate(std::size_t size) {
  return std::make_unique<PooledMemory>(size);
}

} // namespace

/// Must be created and destroyed under a NoFork.
struct Code::Loaded {
  Loaded(const std::string &bytes, const CodeRequest &request, const std::string &name)
      : object(loadLLVM().load(bytes, name, {allocate, findRuntimeSymbol})) {
    if (!request.options.debugInfo && !request.options.perfMap)
      return;
    const bool isKernel = name == request.interface.kernelName;
    void *function = isKernel ? *static_cast<void **>(object->address) : object->address;
    announcement =
        loadLLVM().announce(bytes, isKernel ? "rpn.rows" : name, function, request.options);
  }

  std::unique_ptr<LoadedObject> object;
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
  start = loaded->object->address;
  timer.finish("link");
}

} // namespace rpn
