// What differs in ORC between the supported versions of LLVM.
#pragma once

#include <llvm/Config/llvm-config.h>
#include <llvm/ExecutionEngine/JITLink/EHFrameSupport.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>
#if LLVM_VERSION_MAJOR >= 20
#include <llvm/ExecutionEngine/Orc/AbsoluteSymbols.h>
#include <llvm/ExecutionEngine/Orc/EHFrameRegistrationPlugin.h>
#endif
#if LLVM_VERSION_MAJOR >= 21
#include <llvm/ExecutionEngine/Orc/SelfExecutorProcessControl.h>
#endif

namespace rpn::compat {

#if LLVM_VERSION_MAJOR >= 20
inline llvm::StringRef nameOf(const llvm::jitlink::Symbol &symbol) { return *symbol.getName(); }
inline void rename(llvm::jitlink::Symbol &symbol, const llvm::orc::SymbolStringPtr &name) {
  symbol.setName(name);
}
inline auto readGraph(llvm::MemoryBufferRef object, llvm::orc::ExecutionSession &session) {
  return llvm::jitlink::createLinkGraphFromObject(object, session.getSymbolStringPool());
}
#else
inline llvm::StringRef nameOf(const llvm::jitlink::Symbol &symbol) { return symbol.getName(); }
/// The name must outlive the symbol's graph.
inline void rename(llvm::jitlink::Symbol &symbol, const llvm::orc::SymbolStringPtr &name) {
  symbol.setName(*name);
}
inline auto readGraph(llvm::MemoryBufferRef object, llvm::orc::ExecutionSession &) {
  return llvm::jitlink::createLinkGraphFromObject(object);
}
#endif

/// ORC's plugin that registers the unwind tables of each object for as long as it is loaded.
inline llvm::Expected<std::unique_ptr<llvm::orc::EHFrameRegistrationPlugin>>
makeUnwindPlugin(llvm::orc::ExecutionSession &session) {
#if LLVM_VERSION_MAJOR >= 21
  return llvm::orc::EHFrameRegistrationPlugin::Create(session);
#else
  return std::make_unique<llvm::orc::EHFrameRegistrationPlugin>(
      session, std::make_unique<llvm::jitlink::InProcessEHFrameRegistrar>());
#endif
}

} // namespace rpn::compat
