# The tests need the packages that ./dev installs into build/venv.
find_program(Python_EXECUTABLE python3 HINTS ${PROJECT_SOURCE_DIR}/build/venv/bin /usr/bin REQUIRED)
find_program(RPN_LIT NAMES lit lit.py REQUIRED NO_DEFAULT_PATH
             PATHS ${LLVM_TOOLS_BINARY_DIR} ${LLVM_TOOLS_BINARY_DIR}/../build/utils/lit)

configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)
add_test(NAME lit COMMAND ${Python_EXECUTABLE} ${RPN_LIT} --succinct --verbose
                          ${CMAKE_CURRENT_BINARY_DIR})
set_tests_properties(lit PROPERTIES TIMEOUT 1200)
