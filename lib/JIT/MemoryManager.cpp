// LLVM's memory manager maps pages for each segment of each object, with a protection for each.
// Linux would run out of mappings after some 30,000 programs. Here all the segments of an object
// lie in one range of pages, which becomes executable as a whole, so that Linux merges its mapping
// with its neighbours. That suits our objects, which have no writable data and align nothing to
// more than a page.
#include "JIT/MemoryManager.h"

#include "Basic/Diagnostics.h"
#include "Runtime/CodePages.h"

#include <llvm/ExecutionEngine/JITLink/JITLink.h>

namespace rpn {

namespace jitlink = llvm::jitlink;
namespace orc = llvm::orc;

namespace {

struct WrappedException final : llvm::ErrorInfo<WrappedException> {
  static inline char ID = 0; // NOLINT(readability-identifier-naming): ErrorInfo asks for it.

  void log(llvm::raw_ostream &stream) const override { stream << "an exception"; }
  [[nodiscard]] std::error_code convertToErrorCode() const override {
    return llvm::inconvertibleErrorCode();
  }

  std::exception_ptr exception = std::current_exception();
};

template <class Action>
llvm::Error catchAsError(Action action) {
  try {
    action();
    return llvm::Error::success();
  } catch (const std::exception &) {
    return llvm::make_error<WrappedException>();
  }
}

/// The memory of one object. ORC holds its address as a FinalizedAlloc.
struct Allocation {
  std::unique_ptr<CodeMemory> memory;
  /// What plugins want done before the memory is freed, such as deregistering unwind tables.
  std::vector<orc::shared::WrapperFunctionCall> cleanups;
};

class MemoryManager final : public jitlink::JITLinkMemoryManager {
public:
  explicit MemoryManager(const LinkServices &services) : allocateMemory(services.allocate) {}

  void allocate(const jitlink::JITLinkDylib *, jitlink::LinkGraph &graph,
                OnAllocatedFunction done) override {
    jitlink::BasicLayout layout(graph);
    std::vector<std::size_t> offsets;
    std::size_t size = codeMargin;
    for (const auto &[group, segment] : layout.segments())
      size = offsets.emplace_back(llvm::alignTo(size, segment.Alignment)) + segment.ContentSize +
             segment.ZeroFillSize;

    auto allocation = std::make_unique<Allocation>();
    if (llvm::Error error = catchAsError([&] { allocation->memory = allocateMemory(size); }))
      return done(std::move(error));
    auto offset = offsets.begin();
    for (auto &[group, segment] : layout.segments()) {
      segment.WorkingMem = allocation->memory->data() + *offset++;
      segment.Addr = orc::ExecutorAddr::fromPtr(segment.WorkingMem);
    }
    if (llvm::Error error = layout.apply())
      return done(std::move(error));
    done(std::make_unique<InFlight>(std::move(allocation), graph));
  }

  void deallocate(std::vector<FinalizedAlloc> finalized, OnDeallocatedFunction done) override {
    llvm::Error errors = llvm::Error::success();
    for (FinalizedAlloc &each : finalized) {
      const std::unique_ptr<Allocation> allocation(each.release().toPtr<Allocation *>());
      errors =
          llvm::joinErrors(std::move(errors), orc::shared::runDeallocActions(allocation->cleanups));
    }
    done(std::move(errors));
  }

private:
  /// An allocation that the linker is still writing to.
  class InFlight final : public InFlightAlloc {
  public:
    InFlight(std::unique_ptr<Allocation> allocation, jitlink::LinkGraph &graph)
        : allocation(std::move(allocation)), graph(graph) {}

    void abandon(OnAbandonedFunction done) override { done(llvm::Error::success()); }

    void finalize(OnFinalizedFunction done) override {
      if (llvm::Error error = catchAsError([&] { allocation->memory->seal(); }))
        return done(std::move(error));
      auto cleanups = orc::shared::runFinalizeActions(graph.allocActions());
      if (!cleanups)
        return done(cleanups.takeError());
      allocation->cleanups = std::move(*cleanups);
      done(FinalizedAlloc(orc::ExecutorAddr::fromPtr(allocation.release())));
    }

  private:
    std::unique_ptr<Allocation> allocation;
    jitlink::LinkGraph &graph;
  };

  decltype(LinkServices::allocate) allocateMemory;
};

} // namespace

std::unique_ptr<jitlink::JITLinkMemoryManager> makeMemoryManager(const LinkServices &services) {
  return std::make_unique<MemoryManager>(services);
}

std::exception_ptr toException(llvm::Error error) {
  std::exception_ptr exception;
  const std::string others = llvm::toString(llvm::handleErrors(
      std::move(error), [&](const WrappedException &wrapped) { exception = wrapped.exception; }));
  return exception
             ? exception
             : std::make_exception_ptr(Error({makeDiagnostic(Diag::BackEndFailure, {others})}));
}

} // namespace rpn
