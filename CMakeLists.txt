cmake_minimum_required(VERSION 3.25)
project(RPN VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "JIT and ahead-of-time compiler for formulas and small numeric programs")

option(RPN_BUILD_TESTS "Build the tests" OFF)
option(RPN_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(RPN_WITH_LLVM "Build everything, not just the components that are free of LLVM" ON)
set(RPN_SANITIZERS "" CACHE STRING "What to pass to -fsanitize=")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(RPNBuild)
if(RPN_WITH_LLVM)
  include(RPNLLVM)
endif()

add_subdirectory(lib)
if(RPN_WITH_LLVM)
  add_subdirectory(tools)
endif()
if(RPN_BUILD_TESTS)
  enable_testing()
  add_subdirectory(unittests)
  add_subdirectory(test)
endif()
