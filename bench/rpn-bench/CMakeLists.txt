find_package(benchmark REQUIRED)
find_library(RPN_MUPARSER muparser REQUIRED)

add_executable(rpn-bench Curve.cpp Formulas.cpp Main.cpp)
target_compile_definitions(rpn-bench PRIVATE RPN_CLANG="${RPN_CLANG}")
target_link_libraries(rpn-bench PRIVATE rpnToolCommon benchmark::benchmark ${RPN_MUPARSER} ${CMAKE_DL_LIBS})
