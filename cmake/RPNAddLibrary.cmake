# rpn_add_library(<target> SOURCES <file>... [OPTIONS <option of rpn-llc>...])
#
# Compiles programs at build time into a static library that needs only the C library. Each file's
# top level becomes a function named after the file, each `fn` keeps its name, and <target>.h
# declares them all. When cross-compiling, set RPN_LLC if RPN::rpn-llc does not run on the host.
function(rpn_add_library target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;OPTIONS")
  if(NOT arg_SOURCES OR arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "usage: rpn_add_library(<target> SOURCES <file>... [OPTIONS <option>...])")
  endif()
  set(compiler RPN::rpn-llc)
  if(RPN_LLC)
    set(compiler ${RPN_LLC})
  endif()
  set(machine ${CMAKE_SYSTEM_PROCESSOR})
  foreach(triple IN ITEMS ${CMAKE_C_COMPILER_TARGET} ${CMAKE_CXX_COMPILER_TARGET})
    set(machine ${triple})
  endforeach()

  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${target}.rpn)
  set(outputs "")
  set(stems "")
  foreach(source IN LISTS arg_SOURCES)
    get_filename_component(stem ${source} NAME_WE)
    get_filename_component(path ${source} ABSOLUTE)
    file(RELATIVE_PATH shown ${CMAKE_CURRENT_SOURCE_DIR} ${path})
    string(MAKE_C_IDENTIFIER ${stem} name)
    set(command ${compiler} ${shown} --name ${name} --target=${machine} ${arg_OPTIONS})
    add_custom_command(OUTPUT ${folder}/${stem}.o ${folder}/${stem}.h
      COMMAND ${command} -o ${folder}/${stem}.o
      COMMAND ${command} -o ${folder}/${stem}.h
      WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
      DEPENDS ${path} ${compiler} COMMENT "Compiling ${shown} with rpn-llc" VERBATIM)
    list(APPEND outputs ${folder}/${stem}.o ${folder}/${stem}.h)
    list(APPEND stems ${stem})
  endforeach()
  file(MAKE_DIRECTORY ${folder})
  if(NOT target IN_LIST stems)
    list(TRANSFORM stems REPLACE "(.+)" "#include \"\\1.h\"\n")
    string(JOIN "" includes ${stems})
    file(GENERATE OUTPUT ${folder}/${target}.h CONTENT "${includes}")
  endif()

  add_library(${target} STATIC ${outputs})
  if(CMAKE_C_COMPILER_LOADED)
    set_target_properties(${target} PROPERTIES LINKER_LANGUAGE C)
  else()
    set_target_properties(${target} PROPERTIES LINKER_LANGUAGE CXX)
  endif()
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${folder}>)
  target_link_libraries(${target} PUBLIC m)
endfunction()
