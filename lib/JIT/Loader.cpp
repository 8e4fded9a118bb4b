// The process has one ORC session, with two libraries (JITDylibs):
//
//   programs   The entry symbol of each loaded object, under a unique name. Each object has a
//              resource tracker, whose removal frees the name, the memory and the unwind tables.
//   runtime    All that an object may call. A generator defines each symbol on first use. Nothing
//              searches the process, so a program reaches only what librpn offers.
//
// A JITDylib for each program would need no renaming. But ORC keeps its JITDylibs in a list, so the
// time to free a program would grow with the number of live programs.
#include "JIT/Loader.h"

#include "Basic/Diagnostics.h"
#include "JIT/Compat.h"
#include "JIT/MemoryManager.h"

#include <mutex>

namespace rpn {

namespace jitlink = llvm::jitlink;
namespace orc = llvm::orc;

namespace {

class RuntimeGenerator final : public orc::DefinitionGenerator {
public:
  explicit RuntimeGenerator(const LinkServices &services) : findSymbol(services.findSymbol) {}

  llvm::Error tryToGenerate(orc::LookupState &, orc::LookupKind, orc::JITDylib &runtime,
                            orc::JITDylibLookupFlags, const orc::SymbolLookupSet &wanted) override {
    orc::SymbolMap found;
    for (const auto &[name, flags] : wanted)
      if (const std::uintptr_t address = findSymbol(*name); address != 0)
        found[name] = {orc::ExecutorAddr(address), llvm::JITSymbolFlags::Exported};
    return found.empty() ? llvm::Error::success()
                         : runtime.define(orc::absoluteSymbols(std::move(found)));
  }

private:
  decltype(LinkServices::findSymbol) findSymbol;
};

class TrackedObject final : public LoadedObject {
public:
  explicit TrackedObject(orc::JITDylib &library) : tracker(library.createResourceTracker()) {}
  /// Removal fails only for unwind tables that were never registered.
  ~TrackedObject() override { llvm::consumeError(tracker->remove()); }

  const orc::ResourceTrackerSP tracker;
};

/// Leaves `symbol` as the graph's only global symbol, and renames it to `name`.
void exportOnly(jitlink::LinkGraph &graph, llvm::StringRef symbol,
                const orc::SymbolStringPtr &name) {
  for (jitlink::Symbol *each : graph.defined_symbols()) {
    each->setLinkage(jitlink::Linkage::Strong);
    if (each->hasName() && compat::nameOf(*each) == symbol)
      compat::rename(*each, name);
    else
      each->setScope(jitlink::Scope::Local);
  }
}

template <class T>
T valueOrThrow(llvm::Expected<T> expected) {
  if (!expected)
    std::rethrow_exception(toException(expected.takeError()));
  return std::move(*expected);
}

/// Tasks run on the thread that asks for them, so ORC starts no thread in the host's process.
std::unique_ptr<orc::ExecutorProcessControl> controlThisProcess(const LinkServices &services) {
  return valueOrThrow(orc::SelfExecutorProcessControl::Create(
      nullptr, std::make_unique<orc::InPlaceTaskDispatcher>(), makeMemoryManager(services)));
}

class Loader {
public:
  explicit Loader(const LinkServices &services) : session(controlThisProcess(services)) {
    session.setErrorReporter([this](llvm::Error error) {
      const std::exception_ptr thrown = toException(std::move(error));
      firstFailure = firstFailure ? firstFailure : thrown;
    });
    layer.addPlugin(valueOrThrow(compat::makeUnwindPlugin(session)));
    runtime.addGenerator(std::make_unique<RuntimeGenerator>(services));
    programs.setLinkOrder(orc::makeJITDylibSearchOrder(&runtime),
                          /*LinkAgainstThisJITDylibFirst=*/false);
  }

  std::unique_ptr<LoadedObject> load(std::string_view object, std::string_view symbol) {
    const std::scoped_lock lock(linking);
    // The session keeps every interned name until it is told to sweep out the unused ones.
    constexpr std::uint64_t loadsBetweenSweeps = 1024;
    if (++loadCount % loadsBetweenSweeps == 0)
      session.getSymbolStringPool()->clearDeadEntries();

    const orc::SymbolStringPtr name = session.intern("rpn.loaded." + std::to_string(loadCount));
    auto graph = valueOrThrow(compat::readGraph({object, "program"}, session));
    exportOnly(*graph, symbol, name);
    auto loaded = std::make_unique<TrackedObject>(programs);
    if (llvm::Error error = layer.add(loaded->tracker, std::move(graph)))
      std::rethrow_exception(toException(std::move(error)));
    loaded->address = link(name);
    return loaded;
  }

private:
  /// Looking a symbol up links its object. If linking fails, the lookup gives only a generic error,
  /// and the cause goes to the session's error reporter.
  void *link(const orc::SymbolStringPtr &name) {
    auto found = session.lookup(orc::makeJITDylibSearchOrder(&programs), name);
    if (found)
      return found->getAddress().toPtr<void *>();
    session.reportError(found.takeError());
    std::rethrow_exception(std::exchange(firstFailure, nullptr));
  }

  orc::ExecutionSession session;
  orc::ObjectLinkingLayer layer{session};
  orc::JITDylib &runtime = session.createBareJITDylib("runtime");
  orc::JITDylib &programs = session.createBareJITDylib("programs");
  /// Only one object is linked at a time, so that a reported error must belong to that object. The
  /// lock also guards the two fields below. Freeing an object does not take it.
  std::mutex linking;
  std::uint64_t loadCount = 0;
  std::exception_ptr firstFailure;
};

} // namespace

std::unique_ptr<LoadedObject> loadObject(std::string_view object, std::string_view symbol,
                                         const LinkServices &services) {
  // Never destroyed, so that a program in a static object can outlive everything else.
  static Loader &loader = *new Loader(services);
  return loader.load(object, symbol);
}

} // namespace rpn
