# What pip builds: the extension, librpn and librpn-llvm.
#
# If the environment variable RPN_BUILD_DIR names a build of this checkout, its librpn is used, and
# only the extension is compiled.

cmake_minimum_required(VERSION 3.25)
project(rpnjit LANGUAGES NONE)
cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../../..)

set(versions 22 21 20 19)
list(TRANSFORM versions PREPEND /usr/lib/llvm-)
find_path(LLVM_DIR LLVMConfig.cmake HINTS ${versions} PATH_SUFFIXES lib/cmake/llvm)
cmake_path(SET tools NORMALIZE ${LLVM_DIR}/../../../bin)
if(NOT EXISTS ${LLVM_DIR}/LLVMConfig.cmake OR NOT EXISTS ${tools}/clang++)
  message(FATAL_ERROR "Building rpnjit needs LLVM 22 or 19, and the Clang of the same version. On "
                      "Debian, ./dev build in a checkout installs them. Elsewhere, give pip "
                      "--config-settings=cmake.define.LLVM_DIR=PREFIX/lib/cmake/llvm.")
endif()

# That Clang is sure to know C++20, which the system's compiler is not.
if(NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
  set(CMAKE_C_COMPILER ${tools}/clang)
  set(CMAKE_CXX_COMPILER ${tools}/clang++)
endif()
enable_language(C CXX)
if(CMAKE_CXX_COMPILER STREQUAL "${tools}/clang++" AND EXISTS ${tools}/ld.lld)
  add_link_options(-fuse-ld=lld)
endif()

if(DEFINED ENV{RPN_BUILD_DIR})
  file(REAL_PATH $ENV{RPN_BUILD_DIR}/lib libraries BASE_DIRECTORY ${root})
  if(NOT EXISTS ${libraries}/librpn.so)
    message(FATAL_ERROR "RPN_BUILD_DIR is set, but ${libraries} has no librpn.so. Run ./dev build.")
  endif()
  file(READ_SYMLINK ${libraries}/librpn.so soname)
  file(REAL_PATH ${libraries}/librpn.so library)
  add_library(RPN::rpn SHARED IMPORTED)
  set_target_properties(RPN::rpn PROPERTIES IMPORTED_LOCATION ${library} IMPORTED_SONAME ${soname}
    INTERFACE_INCLUDE_DIRECTORIES ${root}/include INTERFACE_COMPILE_FEATURES cxx_std_20)
  string(REPLACE librpn librpn-llvm llvmName ${soname})
  file(GLOB llvmLibrary ${libraries}/${llvmName})
else()
  add_subdirectory(${root} rpn EXCLUDE_FROM_ALL)
  if(RPN_LLVM_AT_RUN_TIME)
    set(llvmLibrary $<TARGET_FILE:rpnLLVMLibrary>)
  endif()
endif()
add_subdirectory(.. binding)

install(TARGETS _core DESTINATION rpnjit)
install(FILES $<TARGET_FILE:RPN::rpn> RENAME $<TARGET_SONAME_FILE_NAME:RPN::rpn> DESTINATION rpnjit)
install(FILES ${llvmLibrary} DESTINATION rpnjit)
