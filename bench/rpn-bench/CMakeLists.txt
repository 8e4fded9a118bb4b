find_package(benchmark REQUIRED)
find_library(RPN_MUPARSER muparser REQUIRED)

add_executable(rpn-bench Curve.cpp Formulas.cpp Main.cpp)
target_compile_definitions(rpn-bench PRIVATE RPN_CLANG="${RPN_CLANG}")
target_link_libraries(rpn-bench PRIVATE rpnToolCommon benchmark::benchmark ${RPN_MUPARSER} ${CMAKE_DL_LIBS})

add_executable(host-on-muparser MuHost.cpp)
target_link_libraries(host-on-muparser PRIVATE ${RPN_MUPARSER})
add_executable(host-on-rpn MuHost.cpp)
target_link_libraries(host-on-rpn PRIVATE RPN::muparser)
