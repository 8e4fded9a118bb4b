# The ways to use RPN from your own program.
cmake_minimum_required(VERSION 3.25)
project(RPNExamples C CXX)
find_package(RPN REQUIRED)

add_executable(run-time run_time.cpp)
target_link_libraries(run-time PRIVATE RPN::rpn)

add_executable(run-time-c run_time.c)
target_link_libraries(run-time-c PRIVATE RPN::rpn)

add_executable(compile-time compile_time.cpp)
target_link_libraries(compile-time PRIVATE RPN::embed)

add_executable(drop-in drop_in.cpp)
target_link_libraries(drop-in PRIVATE RPN::muparser)

rpn_add_library(physics SOURCES physics.infix)
add_executable(build-time build_time.c)
target_link_libraries(build-time PRIVATE physics)
