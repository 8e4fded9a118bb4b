# How every target of this project is compiled.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_C_STANDARD 11)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# The interpreter must round every operation as written.
add_compile_options(-Wall -Wextra -Werror=switch
                    -ffp-contract=off -fno-math-errno -ffunction-sections -fdata-sections)
# rpn_seal cannot make GCC's "unique" symbols local.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fno-gnu-unique>)
add_compile_definitions(RPN_VERSION="${PROJECT_VERSION}")
if(RPN_SANITIZERS)
  add_compile_options(-fsanitize=${RPN_SANITIZERS} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${RPN_SANITIZERS})
endif()

# rpn_precompile(<target> [<header>...] [LIKE <target>])
# The standard library's headers and these take most of the time of compiling and linting. The
# builds for sanitizers and for AArch64 go without, and join the files of a component instead.
function(rpn_precompile target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "LIKE" "")
  set(headers algorithm array atomic bit charconv chrono cmath complex functional map memory mutex
              optional set span string thread unordered_map vector ${arg_UNPARSED_ARGUMENTS})
  list(TRANSFORM headers REPLACE "(.+)" "$<$<COMPILE_LANGUAGE:CXX>:<\\1$<ANGLE-R>>")
  if(RPN_PRECOMPILE_HEADERS AND arg_LIKE)
    target_precompile_headers(${target} REUSE_FROM ${arg_LIKE})
  elseif(RPN_PRECOMPILE_HEADERS)
    target_precompile_headers(${target} PRIVATE ${headers})
  endif()
endfunction()

# rpn_add_component(<name> SOURCES ... [USES <component>...] [LINKS <library>...])
# A folder of lib/. test/layering.test checks that its includes keep to USES.
function(rpn_add_component name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES;LINKS")
  list(TRANSFORM arg_SOURCES PREPEND ${name}/ REGEX "^[^/]")
  list(TRANSFORM arg_USES PREPEND rpn)
  add_library(rpn${name} STATIC ${arg_SOURCES})
  target_include_directories(rpn${name} PUBLIC ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/lib)
  target_link_libraries(rpn${name} PUBLIC ${arg_USES} PRIVATE ${arg_LINKS})
  if(name STREQUAL Platform OR arg_SOURCES MATCHES "\\.c(;|$)")
    rpn_precompile(rpn${name})
  elseif(name STREQUAL CodeGen)
    rpn_precompile(rpn${name} llvm/IR/DIBuilder.h llvm/IR/IRBuilder.h llvm/IR/Module.h
                   llvm/Target/TargetMachine.h)
  elseif(rpnLLVM IN_LIST arg_LINKS)
    rpn_precompile(rpn${name} LIKE rpnCodeGen)
  else()
    rpn_precompile(rpn${name} LIKE rpnPlatform)
  endif()
endfunction()

# rpn_limit_exports(<shared library> <version script>)
# The library also stays loaded for good, and its static objects are never destroyed.
function(rpn_limit_exports target script)
  cmake_path(ABSOLUTE_PATH script)
  target_link_options(${target} PRIVATE
    LINKER:--version-script=${script},--gc-sections,--as-needed,-Bsymbolic-functions,-z,nodelete
    LINKER:--wrap=__cxa_atexit)
  set_target_properties(${target} PROPERTIES LINK_DEPENDS ${script})
endfunction()

# rpn_seal(<objects variable> <name> INPUTS <library or object>... EXPORTS <pattern>...
#          [WEAK <pattern>] [LINK_OPTIONS <option>...])
# Links the inputs into one object, and adds it to the list. Only the symbols that match EXPORTS and
# are not hidden stay global. So, as in a shared library, nothing else can clash with a host's names.
function(rpn_seal objects name)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "WEAK" "INPUTS;EXPORTS;LINK_OPTIONS")
  add_executable(${name} EXCLUDE_FROM_ALL)
  foreach(input IN LISTS arg_INPUTS)
    if(TARGET ${input})
      target_link_libraries(${name} PRIVATE ${input})
    else()
      target_sources(${name} PRIVATE ${input})
    endif()
  endforeach()
  # A later link must not replace the inline functions, which become local, by another object's.
  target_link_options(${name} PRIVATE -r -nostdlib LINKER:--force-group-allocation ${arg_LINK_OPTIONS})
  set_target_properties(${name} PROPERTIES SUFFIX .partial LINKER_LANGUAGE CXX
                        RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  set(localizeHidden --localize-hidden)
  if(RPN_SANITIZERS MATCHES address)
    # ASan's hidden flag is a common symbol, which cannot be local.
    list(APPEND arg_EXPORTS ___asan_globals_registered)
    unset(localizeHidden)
  endif()
  list(TRANSFORM arg_EXPORTS PREPEND --keep-global-symbol=)
  list(TRANSFORM arg_WEAK PREPEND --weaken-symbol=)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${name}.o)
  add_custom_command(OUTPUT ${output} DEPENDS ${name} VERBATIM
    COMMAND ${CMAKE_OBJCOPY} --wildcard ${localizeHidden} ${arg_EXPORTS} ${arg_WEAK}
            $<TARGET_FILE:${name}> ${output})
  set(${objects} ${${objects}} ${output} PARENT_SCOPE)
endfunction()

# rpn_embed(<sources variable> <name> <file>)
# Adds a source that defines rpn::embedded::<name> as the bytes of the file.
function(rpn_embed sources name file)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/embedded/${name}.cpp)
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/EmbedFile.cmake)
  add_custom_command(OUTPUT ${output} DEPENDS ${file} ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DINPUT=${file} -DOUTPUT=${output} -P ${script})
  set(${sources} ${${sources}} ${output} PARENT_SCOPE)
endfunction()
