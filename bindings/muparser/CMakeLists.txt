# The drop-in for muparser. It is a library of its own, and holds these sources twice: once for
# narrow characters, and once for the wide ones of _UNICODE. The two halves define the same
# internal names, so each is sealed before they meet.
foreach(width Narrow Wide)
  set(half rpnMuParser${width})
  add_library(${half} OBJECT CInterface.cpp Callbacks.cpp Definitions.cpp HostDialect.cpp Parser.cpp
                             ParserBase.cpp ParserError.cpp ParserInt.cpp Standard.cpp State.cpp)
  target_include_directories(${half} PRIVATE ${PROJECT_SOURCE_DIR}/include/rpn/muparser
                             ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/lib)
  # MathImpl's functions are known by their addresses, which must therefore be the host's too.
  set_target_properties(${half} PROPERTIES VISIBILITY_INLINES_HIDDEN OFF)
  target_compile_definitions(${half} PRIVATE RPN_MU_OWN_BUILD)
  rpn_precompile(${half})
  # The classes' vtables have the real muparser's symbols, and so stay inside. Their type
  # information does too, but subclasses need it, and it is the same in both libraries.
  rpn_seal(halves ${half}Sealed INPUTS ${half}
           EXPORTS _ZN2mu* _ZNK2mu* _ZT[IS]N2mu* rpn_mup* rpn_wide_mup* WEAK _ZT[IS]N2mu*)
endforeach()
target_compile_definitions(rpnMuParserWide PRIVATE _UNICODE)
# Linting the same sources again would find nothing new.
set_target_properties(rpnMuParserWide PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

add_library(rpnMuParser SHARED ${halves})
add_library(RPN::muparser ALIAS rpnMuParser)
target_link_libraries(rpnMuParser PRIVATE rpn)
set_target_properties(rpnMuParser PROPERTIES
  EXPORT_NAME muparser VERSION 2.${PROJECT_VERSION} SOVERSION 2 INSTALL_RPATH $ORIGIN)

add_library(rpnMuParserStatic STATIC ${halves})
add_library(RPN::muparser-static ALIAS rpnMuParserStatic)
target_link_libraries(rpnMuParserStatic PRIVATE rpnStatic)
set_target_properties(rpnMuParserStatic PROPERTIES EXPORT_NAME muparser-static)
# Both use the sealed objects, which only one target at a time may make.
add_dependencies(rpnMuParserStatic rpnMuParser)

foreach(library rpnMuParser rpnMuParserStatic)
  target_include_directories(${library}
    INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include/rpn/muparser>
              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/rpn/muparser>)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME rpn-muparser LINKER_LANGUAGE CXX)
endforeach()
