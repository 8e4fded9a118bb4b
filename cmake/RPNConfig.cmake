# find_package(RPN) gives RPN::rpn and RPN::muparser, the same two with -static, RPN::embed,
# RPN::rpn-jit, RPN::rpn-llc and rpn_add_library().
include(${CMAKE_CURRENT_LIST_DIR}/RPNTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/RPNAddLibrary.cmake)
