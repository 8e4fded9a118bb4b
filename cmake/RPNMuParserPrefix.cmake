# Installs lib/rpn/muparser, a folder that looks like a prefix into which muparser was installed. A
# host's unchanged build takes the drop-in once CMAKE_PREFIX_PATH or PKG_CONFIG_PATH names it. No
# search looks there by itself, so the real muparser is never shadowed.

set(muparserVersion 2.3.3)
get_target_property(muparserSoversion rpnMuParser SOVERSION)
get_target_property(rpnSoversion rpn SOVERSION)
set(muparserSoname librpn-muparser.so.${muparserSoversion})
file(RELATIVE_PATH libToInclude ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})

# find_package(muparser) would search a folder of the build whose name starts with "muparser".
set(prefix ${PROJECT_BINARY_DIR}/drop-in-prefix)
configure_file(cmake/muparser.pc.in ${prefix}/lib/pkgconfig/muparser.pc @ONLY)
configure_file(cmake/muparserConfig.cmake.in ${prefix}/lib/cmake/muparser/muparserConfig.cmake @ONLY)
write_basic_package_version_file(${prefix}/lib/cmake/muparser/muparserConfigVersion.cmake
  VERSION ${muparserVersion} COMPATIBILITY AnyNewerVersion)

# For hosts that look for muParser.h and libmuparser themselves. Such a host then runs with this
# folder as its search path, so the sonames must be here too.
file(CREATE_LINK ../../${libToInclude}/rpn/muparser ${prefix}/include SYMBOLIC)
file(CREATE_LINK ${muparserSoname} ${prefix}/lib/libmuparser.so SYMBOLIC)
foreach(soname ${muparserSoname} librpn.so.${rpnSoversion})
  file(CREATE_LINK ../../../${soname} ${prefix}/lib/${soname} SYMBOLIC)
endforeach()

install(DIRECTORY ${prefix}/ DESTINATION ${CMAKE_INSTALL_LIBDIR}/rpn/muparser)
