# A library of its own, so that a program can link to librpn and to the real muparser.
add_library(rpnMuParser SHARED Callbacks.cpp Definitions.cpp HostDialect.cpp Parser.cpp ParserBase.cpp
                               ParserError.cpp Standard.cpp State.cpp)
add_library(RPN::muparser ALIAS rpnMuParser)
target_include_directories(rpnMuParser
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include/rpn/muparser>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/rpn/muparser>
  PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(rpnMuParser PRIVATE rpn)
# MathImpl's functions are known by their addresses, which must therefore be the host's too.
set_target_properties(rpnMuParser PROPERTIES
  OUTPUT_NAME rpn-muparser EXPORT_NAME muparser VERSION 1.${PROJECT_VERSION} SOVERSION 1
  INSTALL_RPATH $ORIGIN VISIBILITY_INLINES_HIDDEN OFF)
rpn_precompile(rpnMuParser)
