find_package(CLI11 REQUIRED)
find_library(RPN_LIBEDIT edit REQUIRED)
# Static, because each shared library adds to the time in which a process starts.
find_library(RPN_LIBFFI NAMES libffi_pic.a ffi REQUIRED)
file(REAL_PATH ${RPN_LIBEDIT} libedit)
string(REGEX MATCH "libedit\\.so(\\.[0-9]+)?" libeditSoname ${libedit})

add_library(rpnToolCommon STATIC common/Report.cpp common/Tool.cpp)
target_include_directories(rpnToolCommon PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(rpnToolCommon PUBLIC RPN::rpn rpnPlatform CLI11::CLI11)

add_executable(rpn-jit rpn-jit/Arguments.cpp rpn-jit/Calculator.cpp rpn-jit/Csv.cpp
                       rpn-jit/Libraries.cpp rpn-jit/LineEditor.cpp rpn-jit/Main.cpp)
target_link_libraries(rpn-jit PRIVATE rpnToolCommon ${RPN_LIBFFI})
target_compile_definitions(rpn-jit PRIVATE RPN_LIBEDIT_SONAME="${libeditSoname}")

add_executable(rpn-llc rpn-llc/Link.cpp rpn-llc/Main.cpp)
target_link_libraries(rpn-llc PRIVATE rpnToolCommon)
add_executable(RPN::rpn-llc ALIAS rpn-llc)

add_executable(rpn-opt rpn-opt/Main.cpp)
target_link_libraries(rpn-opt PRIVATE rpnToolCommon)

rpn_precompile(rpnToolCommon CLI/App.hpp)
rpn_precompile(rpn-jit CLI/App.hpp)
