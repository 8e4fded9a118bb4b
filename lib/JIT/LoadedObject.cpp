// JITLink does the linking, and calls back for memory and for symbols. We use it without ORC's
// session, in which each program would be a library that makes freeing every other one slower.
// Every callback answers at once, so the link is over when jitlink::link returns.
#include "JIT/LoadedObject.h"

#include "Basic/Diagnostics.h"
#include "JIT/Compat.h"
#include "Runtime/Symbols.h"

#include <llvm/ADT/StringMap.h>

// The unwinder's list of tables outside any shared object.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" void __register_frame(void *);
extern "C" void __deregister_frame(void *);
// NOLINTEND(bugprone-reserved-identifier)

namespace rpn {

namespace jitlink = llvm::jitlink;
using llvm::orc::ExecutorAddr;

static std::uintptr_t findRuntimeSymbol(llvm::StringRef name) {
  static const auto &addresses = *[] {
    auto *all = new llvm::StringMap<std::uintptr_t>;
    for (const auto &[each, address] : runtimeSymbols())
      (*all)[each] = address;
    return all;
  }();
  return addresses.lookup(name);
}

static llvm::Error makeError(const llvm::Twine &message) {
  return llvm::make_error<jitlink::JITLinkError>(message);
}

class LoadedObject::Linker final : public jitlink::JITLinkContext, jitlink::JITLinkMemoryManager {
public:
  /// No exception may pass through LLVM, so the first is left in `failure`.
  Linker(LoadedObject &loaded, std::string_view symbol, std::exception_ptr &failure)
      : JITLinkContext(nullptr), loaded(loaded), symbol(symbol), failure(failure) {}

private:
  /// The pages belong to the LoadedObject, which also seals them.
  struct Allocation final : InFlightAlloc {
    void abandon(OnAbandonedFunction done) override { done(llvm::Error::success()); }
    void finalize(OnFinalizedFunction done) override { done(FinalizedAlloc()); }
  };

  JITLinkMemoryManager &getMemoryManager() override { return *this; }

  void allocate(const jitlink::JITLinkDylib *, jitlink::LinkGraph &graph,
                OnAllocatedFunction done) override {
    jitlink::BasicLayout layout(graph);
    std::vector<std::size_t> offsets;
    std::size_t size = 0;
    for (const auto &[group, segment] : layout.segments())
      size = offsets.emplace_back(llvm::alignTo(size, segment.Alignment)) + segment.ContentSize +
             segment.ZeroFillSize;
    try {
      loaded.pages.emplace(size);
    } catch (const std::bad_alloc &) {
      failure = std::current_exception();
      return done(makeError("no memory"));
    }
    auto offset = offsets.begin();
    for (auto &[group, segment] : layout.segments()) {
      segment.WorkingMem = loaded.pages->data() + *offset++;
      segment.Addr = ExecutorAddr::fromPtr(segment.WorkingMem);
    }
    if (llvm::Error error = layout.apply())
      return done(std::move(error));
    done(std::make_unique<Allocation>());
  }

  void deallocate(std::vector<FinalizedAlloc>, OnDeallocatedFunction done) override {
    done(llvm::Error::success());
  }

  void lookup(const LookupMap &wanted,
              std::unique_ptr<jitlink::JITLinkAsyncLookupContinuation> next) override {
    jitlink::AsyncLookupResult found;
    for (const auto &[name, flags] : wanted) {
      const std::uintptr_t address = findRuntimeSymbol(compat::textOf(name));
      if (address == 0)
        return next->run(makeError("the runtime has no " + compat::textOf(name)));
      found[name] = {ExecutorAddr(address), llvm::JITSymbolFlags::Exported};
    }
    next->run(std::move(found));
  }

  llvm::Error notifyResolved(jitlink::LinkGraph &graph) override {
    for (const jitlink::Symbol *each : graph.defined_symbols())
      if (each->hasName() && compat::textOf(each->getName()) == symbol)
        loaded.start = each->getAddress().toPtr<void *>();
    if (const jitlink::Section *tables = graph.findSectionByName(".eh_frame"))
      loaded.unwindTables = jitlink::SectionRange(*tables).getStart().toPtr<void *>();
    return loaded.start ? llvm::Error::success() : makeError("the code has no " + symbol);
  }

  void notifyFinalized(FinalizedAlloc) override {}

  void notifyFailed(llvm::Error error) override {
    const std::string message = llvm::toString(std::move(error));
    if (!failure)
      failure = std::make_exception_ptr(Error({makeDiagnostic(Diag::BackEndFailure, {message})}));
  }

  LoadedObject &loaded;
  llvm::StringRef symbol;
  std::exception_ptr &failure;
};

LoadedObject::LoadedObject(std::string_view object, std::string_view symbol) {
  const compat::GraphReader reader;
  auto graph = reader.read({object, "program"});
  if (!graph)
    throwError(Diag::BackEndFailure, {llvm::toString(graph.takeError())});
  std::exception_ptr failure;
  jitlink::link(std::move(*graph), std::make_unique<Linker>(*this, symbol, failure));
  if (failure)
    std::rethrow_exception(failure);
  pages->seal();
  if (unwindTables)
    __register_frame(unwindTables);
}

LoadedObject::~LoadedObject() {
  if (unwindTables)
    __deregister_frame(unwindTables);
}

} // namespace rpn
