#include "Driver/Code.h"

#include "Basic/Fork.h"
#include "Basic/PhaseTimer.h"
#include "Driver/Isolation.h"
#include "JIT/Announcement.h"
#include "JIT/LoadedObject.h"

namespace rpn {

struct Code::Loaded {
  Loaded(const std::string &bytes, const CodeRequest &request, const std::string &name)
      : object(bytes, name) {
    if (!request.options.debugInfo && !request.options.perfMap)
      return;
    const bool isKernel = name == request.interface.kernelName;
    void *function = isKernel ? *static_cast<void **>(object.address()) : object.address();
    announcement.emplace(bytes, isKernel ? "rpn.rows" : name, function, request.options);
  }

  LoadedObject object;
  std::optional<Announcement> announcement;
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
  start = loaded->object.address();
  timer.finish("link");
}

} // namespace rpn
