// Gives ORC's linker its memory from librpn's pool of pages.
#pragma once

#include "Driver/LLVMLibrary.h"

#include <llvm/ExecutionEngine/JITLink/JITLinkMemoryManager.h>

namespace rpn {

std::unique_ptr<llvm::jitlink::JITLinkMemoryManager>
makeMemoryManager(const LinkServices &services);

/// No exception may pass through LLVM, so the memory manager wraps librpn's exceptions in an
/// llvm::Error. This function unwraps such an exception, and turns any other error into an
/// rpn::Error.
std::exception_ptr toException(llvm::Error error);

} // namespace rpn
