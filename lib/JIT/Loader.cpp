// JITLink does the linking, and calls back for memory and for symbols. We use it without ORC's
// session, in which each program would be a library that makes freeing every other one slower.
// Every callback answers at once, so the link is over when jitlink::link returns.
#include "JIT/Loader.h"

#include "Basic/Diagnostics.h"
#include "JIT/Compat.h"
#include "Runtime/CodePages.h"

namespace rpn {

namespace jitlink = llvm::jitlink;
using llvm::orc::ExecutorAddr;

static llvm::Error makeError(const llvm::Twine &message) {
  return llvm::make_error<jitlink::JITLinkError>(message);
}

namespace {

class Linker final : public jitlink::JITLinkContext, jitlink::JITLinkMemoryManager {
public:
  /// No exception may pass through LLVM, so the first is left in `failure`.
  Linker(const LinkServices &services, LinkedObject &linked, std::string_view symbol,
         std::exception_ptr &failure)
      : JITLinkContext(nullptr), services(services), linked(linked), symbol(symbol),
        failure(failure) {}

private:
  /// The memory belongs to the caller, who also seals it.
  struct Allocation final : InFlightAlloc {
    void abandon(OnAbandonedFunction done) override { done(llvm::Error::success()); }
    void finalize(OnFinalizedFunction done) override { done(FinalizedAlloc()); }
  };

  JITLinkMemoryManager &getMemoryManager() override { return *this; }

  void allocate(const jitlink::JITLinkDylib *, jitlink::LinkGraph &graph,
                OnAllocatedFunction done) override {
    jitlink::BasicLayout layout(graph);
    std::vector<std::size_t> offsets;
    std::size_t size = codeMargin;
    for (const auto &[group, segment] : layout.segments())
      size = offsets.emplace_back(llvm::alignTo(size, segment.Alignment)) + segment.ContentSize +
             segment.ZeroFillSize;
    char *memory = nullptr;
    try {
      memory = services.allocate(size);
    } catch (const std::bad_alloc &) {
      failure = std::current_exception();
      return done(makeError("no memory"));
    }
    auto offset = offsets.begin();
    for (auto &[group, segment] : layout.segments()) {
      segment.WorkingMem = memory + *offset++;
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
      const std::uintptr_t address = services.findSymbol(compat::textOf(name));
      if (address == 0)
        return next->run(makeError("the runtime has no " + compat::textOf(name)));
      found[name] = {ExecutorAddr(address), llvm::JITSymbolFlags::Exported};
    }
    next->run(std::move(found));
  }

  llvm::Error notifyResolved(jitlink::LinkGraph &graph) override {
    for (const jitlink::Symbol *each : graph.defined_symbols())
      if (each->hasName() && compat::textOf(each->getName()) == symbol)
        linked.address = each->getAddress().toPtr<void *>();
    if (const jitlink::Section *tables = graph.findSectionByName(".eh_frame"))
      linked.unwindTables = jitlink::SectionRange(*tables).getStart().toPtr<void *>();
    return linked.address ? llvm::Error::success() : makeError("the code has no " + symbol);
  }

  void notifyFinalized(FinalizedAlloc) override {}

  void notifyFailed(llvm::Error error) override {
    const std::string message = llvm::toString(std::move(error));
    if (!failure)
      failure = std::make_exception_ptr(Error({makeDiagnostic(Diag::BackEndFailure, {message})}));
  }

  const LinkServices &services;
  LinkedObject &linked;
  llvm::StringRef symbol;
  std::exception_ptr &failure;
};

} // namespace

LinkedObject linkObject(std::string_view object, std::string_view symbol,
                        const LinkServices &services) {
  const compat::GraphReader reader;
  auto graph = reader.read({object, "program"});
  if (!graph)
    throwError(Diag::BackEndFailure, {llvm::toString(graph.takeError())});
  LinkedObject linked;
  std::exception_ptr failure;
  jitlink::link(std::move(*graph), std::make_unique<Linker>(services, linked, symbol, failure));
  if (failure)
    std::rethrow_exception(failure);
  return linked;
}

} // namespace rpn
