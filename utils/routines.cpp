// rpn-routines TARGET CPU TABLE OUTPUT: compiles the quick tier's vector routines, for the build.
#include "Driver/LLVMLibrary.h"

#include <cstdio>
#include <fstream>

int main(int argc, char **argv) { // NOLINT(bugprone-exception-escape)
  const rpn::LLVMLibrary *llvm = rpn_llvm_library(rpn::interfaceVersion().c_str());
  try {
    if (argc != 5 || !llvm)
      throw std::runtime_error("usage: rpn-routines TARGET CPU TABLE OUTPUT, with its librpn-llvm");
    const std::string object = llvm->compileRoutines(argv[1], argv[2], argv[3]);
    if (!(std::ofstream(argv[4], std::ios::binary) << object << std::flush))
      throw std::runtime_error(std::string("cannot write ") + argv[4]);
    return 0;
  } catch (const std::exception &error) {
    (void)std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
