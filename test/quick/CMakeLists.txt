# The quick tier's instructions for the machine of this build.
find_program(RPN_LLVM_MC NAMES llvm-mc-${RPN_LLVM_VERSION} llvm-mc REQUIRED)
find_program(RPN_FILECHECK NAMES FileCheck-${RPN_LLVM_VERSION} FileCheck REQUIRED)
add_executable(rpn-instructions Inputs/Instructions.cpp)
target_link_libraries(rpn-instructions PRIVATE rpnParse rpnQuick)
add_test(NAME instructions
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check-instructions ${RPN_LLVM_MC} ${RPN_FILECHECK}
                 ${CMAKE_SYSTEM_PROCESSOR} ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:rpn-instructions>)
if(RPN_WITH_LLVM)
  return()
endif()

# For builds without LLVM: under the sanitizers, and for another machine under its emulator.
find_program(Python_EXECUTABLE python3 REQUIRED)

add_executable(rpn-agree Inputs/Agree.cpp)
target_link_libraries(rpn-agree PRIVATE RPN::rpn)
rpn_precompile(rpn-agree)
add_test(NAME quick COMMAND ${Python_EXECUTABLE} -B ${PROJECT_SOURCE_DIR}/test/differential/quick.py
                            --count $<IF:$<BOOL:${CMAKE_CROSSCOMPILING}>,500,1500>
                            -- ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:rpn-agree>)
# Metered code then reports its work within the few rounds that generated loops have.
set_tests_properties(quick PROPERTIES ENVIRONMENT RPN_HOT_AFTER=60)

# Debian's cross compiler comes without utf8proc, so the preset for AArch64 names this instead.
add_library(utf8procForASCII STATIC EXCLUDE_FROM_ALL Inputs/ascii.c)
