// Gives ORC's linker its memory from librpn's pool of pages.
#pragma once

#include "Driver/LLVMLibrary.h"

#include <llvm/ExecutionEngine/JITLink/JITLinkMemoryManager.h>

namespace rpn {

std::unique_ptr<llvm::jitlink::JITLinkMemoryManager>
makeMemoryManager(const LinkServices &services);

/// No exception may pass through LLVM, so the memory manager wraps those of librpn in an
/// llvm::Error. This unwraps one of those, and makes an rpn::Error of any other error.
std::exception_ptr toException(llvm::Error error);

} // namespace rpn
