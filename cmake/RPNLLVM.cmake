# Finds LLVM and its clang, and defines rpnLLVM: the static components that librpn-llvm needs.

set(RPN_LLVM_VERSION "" CACHE STRING "LLVM's major version; by default the newest of 22 and 19")
if(RPN_LLVM_VERSION)
  set(versions ${RPN_LLVM_VERSION})
else()
  set(versions 22 21 20 19)
endif()
list(TRANSFORM versions REPLACE "(.+)" "/usr/lib/llvm-\\1")
find_package(LLVM REQUIRED CONFIG HINTS ${versions})
if(LLVM_VERSION_MAJOR LESS 19 OR (RPN_LLVM_VERSION AND NOT LLVM_VERSION_MAJOR EQUAL RPN_LLVM_VERSION))
  message(FATAL_ERROR "Found LLVM ${LLVM_PACKAGE_VERSION} in ${LLVM_DIR}. Run ./dev build to install "
                      "a suitable one, or set LLVM_DIR.")
endif()
# It compiles the runtime of object files to bitcode, which only the same version is sure to read.
find_program(RPN_CLANG clang PATHS ${LLVM_TOOLS_BINARY_DIR} NO_DEFAULT_PATH REQUIRED)

llvm_map_components_to_libnames(components
  OrcJIT Passes Linker BitReader X86AsmParser X86CodeGen X86Desc X86Info
  AArch64AsmParser AArch64CodeGen AArch64Desc AArch64Info)
add_library(rpnLLVM INTERFACE)
target_include_directories(rpnLLVM SYSTEM INTERFACE ${LLVM_INCLUDE_DIRS})
target_link_libraries(rpnLLVM INTERFACE ${components})
if(NOT LLVM_ENABLE_RTTI)
  target_compile_options(rpnLLVM INTERFACE -fno-rtti)
endif()
