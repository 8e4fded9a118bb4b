// What differs in code generation between the supported versions of LLVM.
#pragma once

#include <llvm/Config/llvm-config.h>
#include <llvm/TargetParser/Triple.h>

namespace rpn::compat {

/// Converts a triple to the type that llvm::Module and llvm::TargetRegistry take.
#if LLVM_VERSION_MAJOR >= 21
inline const llvm::Triple &tripleArgument(const llvm::Triple &triple) { return triple; }
#else
inline const std::string &tripleArgument(const llvm::Triple &triple) { return triple.str(); }
#endif

} // namespace rpn::compat
