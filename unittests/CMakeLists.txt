find_package(GTest REQUIRED)
# Test files use the same names for their helpers.
set(CMAKE_UNITY_BUILD OFF)

add_library(rpnTestSupport STATIC Support/Interpret.cpp)
target_include_directories(rpnTestSupport PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(rpnTestSupport PUBLIC rpnPasses rpnInterp rpnEmit)

function(rpn_add_unit_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINKS")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_LINKS} GTest::gmock GTest::gtest_main)
  if(name STREQUAL component-tests)
    rpn_precompile(${name} gmock/gmock.h)
  else()
    rpn_precompile(${name} LIKE component-tests)
  endif()
  # Optimising the tests themselves takes longer than it saves.
  target_compile_options(${name} PRIVATE -O0)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
endfunction()

# The components that are free of LLVM, through their private headers.
rpn_add_unit_tests(component-tests LINKS rpnTestSupport SOURCES
  Basic/NumbersTest.cpp
  Basic/ParallelTest.cpp
  Basic/SourceTest.cpp
  Derive/DifferentiateTest.cpp
  Embed/FormulasTest.cpp
  Embed/LiteralsTest.cpp
  Embed/MainReader.c
  IR/ControlFlowTest.cpp
  IR/TextTest.cpp
  Interp/InterpreterTest.cpp
  Parse/DiagnosticsTest.cpp
  Platform/CoresTest.cpp
  Transform/SimplifyTest.cpp)

# librpn, as its users see it.
set(testsOfAnyBuild
  API/ArrayTest.cpp
  API/CTest.cpp
  API/GraphTest.cpp
  API/HostTest.cpp
  API/MapTest.cpp
  API/ProgramTest.cpp
  API/PublishedTableTest.cpp
  API/SessionTest.cpp
  API/TableTest.cpp
  API/TrapTest.cpp
  API/TypesTest.cpp
  API/ViewTest.cpp
  API/WarningTest.cpp)
if(NOT RPN_WITH_LLVM)
  if(RPN_SANITIZERS)
    rpn_add_unit_tests(api-tests LINKS RPN::rpn SOURCES ${testsOfAnyBuild})
    target_compile_definitions(api-tests PRIVATE RPN_WITHOUT_LLVM)
  endif()
  return()
endif()

rpn_add_unit_tests(api-tests LINKS RPN::rpn SOURCES ${testsOfAnyBuild}
  API/CancellationTest.cpp
  API/EmbedTest.cpp
  API/ForkTest.cpp
  API/LifetimeTest.cpp
  API/MathTest.cpp
  API/StackTest.cpp
  API/TakeoverTest.cpp
  API/TiersTest.cpp)
rpn_add_unit_tests(thread-tests LINKS RPN::rpn SOURCES API/ThreadTest.cpp)
