set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The Python for which rpnjit is built")
find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

# The package is importable from python/ in the build folder.
set(package ${PROJECT_BINARY_DIR}/python/rpnjit)
file(GLOB sources CONFIGURE_DEPENDS rpnjit/*.py rpnjit/*.pyi rpnjit/py.typed)
file(COPY ${sources} DESTINATION ${package})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})

pybind11_add_module(_core NO_EXTRAS Broadcast.cpp Module.cpp)
target_link_libraries(_core PRIVATE RPN::rpn)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH $ORIGIN)

# What a wheel holds besides the Python files.
set(inWheel DESTINATION . COMPONENT wheel EXCLUDE_FROM_ALL)
install(TARGETS _core ${inWheel})
install(FILES $<TARGET_FILE:rpn> RENAME $<TARGET_SONAME_FILE_NAME:rpn> ${inWheel})
find_library(RPN_SLEEF libsleef.so.3)
if(RPN_SLEEF)
  file(REAL_PATH ${RPN_SLEEF} sleef)
  install(FILES ${sleef} RENAME libsleef.so.3 ${inWheel})
endif()

if(RPN_BUILD_TESTS)
  add_test(NAME pytest COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider
                               ${CMAKE_CURRENT_SOURCE_DIR}/tests)
  set_tests_properties(pytest PROPERTIES TIMEOUT 900 ENVIRONMENT
                       "PYTHONPATH=${PROJECT_BINARY_DIR}/python;RPN_BUILD_DIR=${PROJECT_BINARY_DIR}")
endif()
