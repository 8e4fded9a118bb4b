# The package, importable from python/ in the build folder. wheel/ packages it.

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG QUIET)
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "${Python_EXECUTABLE} has no nanobind. Install it with pip, or set "
                      "Python_EXECUTABLE to a Python that has it, as ./dev test does.")
endif()

set(package ${PROJECT_BINARY_DIR}/python/rpnjit)
# Remove old links first: one to a module that has moved could hide a folder of the same name.
file(GLOB_RECURSE oldLinks ${package}/*.py)
if(oldLinks)
  file(REMOVE ${oldLinks})
endif()
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/rpnjit
     rpnjit/*.py rpnjit/*.pyi rpnjit/py.typed)
foreach(name IN LISTS sources)
  cmake_path(GET name PARENT_PATH folder)
  file(MAKE_DIRECTORY ${package}/${folder})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/rpnjit/${name} ${package}/${name} SYMBOLIC)
endforeach()

# The domain keeps our types and settings apart from those of other nanobind modules.
nanobind_add_module(_core STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN rpnjit
                    Calls.cpp Functions.cpp Host.cpp Module.cpp Operands.cpp Shortcuts.cpp Values.cpp)
target_link_libraries(_core PRIVATE RPN::rpn)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH $ORIGIN)

if(RPN_BUILD_TESTS)
  add_test(NAME pytest COMMAND ${Python_EXECUTABLE} -B -m pytest ${CMAKE_CURRENT_SOURCE_DIR}/tests)
  set_tests_properties(pytest PROPERTIES TIMEOUT 900
                       ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
endif()
