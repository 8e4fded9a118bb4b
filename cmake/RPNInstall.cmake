# Installation and the Debian package. Every path is relative, so an installation can be moved.

include(CMakePackageConfigHelpers)
set(configFolder ${CMAKE_INSTALL_LIBDIR}/cmake/RPN)

set(tools rpn-jit rpn-llc rpn-opt)
file(RELATIVE_PATH binToLib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(${tools} PROPERTIES INSTALL_RPATH $ORIGIN/${binToLib})
# Otherwise CMake pads the path in the build tree with an empty entry, for which the loader searches
# the working directory: some sixty system calls at each start.
if(binToLib STREQUAL ../lib AND NOT CMAKE_CONFIGURATION_TYPES)
  set_target_properties(${tools} PROPERTIES BUILD_WITH_INSTALL_RPATH ON)
endif()
install(TARGETS rpn rpnStatic rpnEmbed rpnMuParser rpnMuParserStatic rpn-jit rpn-llc EXPORT RPNTargets)
install(TARGETS rpn-opt)
if(RPN_LOADS_LLVM)
  install(TARGETS rpnLLVMLibrary)
endif()
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES CONTRIBUTING.md LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
foreach(tool IN LISTS tools)
  install(FILES tools/${tool}/${tool}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES tools/common/completion.bash RENAME ${tool}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()

install(EXPORT RPNTargets NAMESPACE RPN:: DESTINATION ${configFolder})
write_basic_package_version_file(RPNConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/RPNConfig.cmake cmake/RPNAddLibrary.cmake
              ${PROJECT_BINARY_DIR}/RPNConfigVersion.cmake DESTINATION ${configFolder})

file(RELATIVE_PATH pkgconfigToInclude ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
set(staticFlags "-lstdc++ -lm -pthread -ldl -Wl,-z,nodelete -Wl,-rpath,\${libdir}")
configure_file(cmake/rpn.pc.in rpn.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/rpn.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
include(RPNMuParserPrefix)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME rpn)
set(CPACK_PACKAGE_CONTACT "The RPN authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The calculator loads it by name.
set(CPACK_DEBIAN_PACKAGE_DEPENDS libedit2)
# rpn-llc links executables with it.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS gcc)
include(CPack)
