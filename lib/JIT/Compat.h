// What differs in JITLink between the supported versions of LLVM.
#pragma once

#include <llvm/Config/llvm-config.h>
#include <llvm/ExecutionEngine/JITLink/JITLink.h>

namespace rpn::compat {

#if LLVM_VERSION_MAJOR >= 20
inline llvm::StringRef textOf(const llvm::orc::SymbolStringPtr &name) { return *name; }
/// Must outlive the link, for it holds the names.
struct GraphReader {
  [[nodiscard]] auto read(llvm::MemoryBufferRef object) const {
    return llvm::jitlink::createLinkGraphFromObject(object, names);
  }
  std::shared_ptr<llvm::orc::SymbolStringPool> names =
      std::make_shared<llvm::orc::SymbolStringPool>();
};
#else
inline llvm::StringRef textOf(llvm::StringRef name) { return name; }
struct GraphReader {
  [[nodiscard]] auto read(llvm::MemoryBufferRef object) const {
    return llvm::jitlink::createLinkGraphFromObject(object);
  }
};
#endif

} // namespace rpn::compat
