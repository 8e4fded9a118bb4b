# Each component uses only those above it.

# Rises with each release that changes the layout of a public type, whatever the project's version.
set(soversion 2)

find_package(Threads REQUIRED)
find_library(RPN_UTF8PROC NAMES libutf8proc.a utf8proc REQUIRED)
find_path(RPN_DRAGONBOX dragonbox/dragonbox.h HINTS /usr/include PATH_SUFFIXES dragonbox-1.1.3
  NO_CMAKE_FIND_ROOT_PATH REQUIRED)
set_source_files_properties(Basic/Numbers.cpp PROPERTIES COMPILE_OPTIONS "-isystem${RPN_DRAGONBOX}")

rpn_add_component(Platform
  SOURCES Linux/Cancellation.cpp Linux/Cores.cpp Linux/Files.cpp Linux/Fork.cpp Linux/Pages.cpp
          Linux/PerfMap.cpp Linux/Process.cpp Linux/SharedLibrary.cpp Linux/TemporaryFile.cpp
          Linux/Terminal.cpp Linux/Thread.cpp
  LINKS Threads::Threads ${CMAKE_DL_LIBS})
# A library or a tool takes only the files that it needs, and so only their handlers for fork.
set_target_properties(rpnPlatform PROPERTIES UNITY_BUILD OFF)
rpn_add_component(Basic USES Platform
  SOURCES Diagnostics.cpp Error.cpp NameTable.cpp Numbers.cpp Parallel.cpp Source.cpp Spelling.cpp
          ThreadPool.cpp Unicode.cpp Value.cpp
  LINKS ${RPN_UTF8PROC} Threads::Threads)
rpn_add_component(IR USES Basic
  SOURCES ArrayOrigins.cpp ArrayWrites.cpp ConstantArray.cpp ControlFlow.cpp Convention.cpp
          Effects.cpp Evaluate.cpp NodeFacts.cpp Ops.cpp Parts.cpp Printer.cpp Restrictions.cpp
          Special.c Types.cpp Verifier.cpp)
rpn_add_component(Sema USES IR
  SOURCES ArrayFunctions.cpp Arrays.cpp Constants.cpp Conversions.cpp Declarations.cpp
          Expressions.cpp Names.cpp Rows.cpp Sessions.cpp WholeNumbers.cpp)
rpn_add_component(Parse USES Sema
  SOURCES GraphReader.cpp IRReader.cpp
          InfixExpression.cpp InfixLexer.cpp InfixParser.cpp InfixSignatures.cpp
          Mu/CommandLine.cpp Mu/Lexer.cpp Mu/Number.cpp Mu/Operations.cpp Mu/Parser.cpp
          Parse.cpp PostfixControl.cpp PostfixDefinitions.cpp PostfixLexer.cpp PostfixParser.cpp
          Scanner.cpp SlashComments.cpp UnusedValues.cpp)
rpn_embed(complexText complexText ${CMAKE_CURRENT_SOURCE_DIR}/Transform/Complex.infix)
rpn_add_component(Transform USES Parse
  SOURCES ArrayLiterals.cpp ArrayPorts.cpp Checks.cpp Expander.cpp ExpandFormulas.cpp
          LinearIndices.cpp Lower.cpp Simplify.cpp SplitComplex.cpp SpreadParam.cpp
          Unreachable.cpp VersionLoops.cpp WidenResult.cpp ${complexText}
          Kernel/Choices.cpp Kernel/Hoist.cpp Kernel/Lanes.cpp
          Outline/Outline.cpp Outline/OutlinePlan.cpp
          Rows/CollapseRows.cpp Rows/Gaps.cpp Rows/RowPlan.cpp Rows/RowStage.cpp Rows/Slicer.cpp)
rpn_add_component(Derive USES Transform
  SOURCES Activity.cpp Differentiate.cpp Forward.cpp Reverse.cpp Rules.cpp Tape.cpp
          TapeBlock.cpp TapeGradient.cpp TapeRecorder.cpp TapeReplayer.cpp)
rpn_add_component(Passes USES Derive
  SOURCES Needs.cpp PassRunner.cpp)

set(runtime ${CMAKE_CURRENT_SOURCE_DIR}/Runtime)
set(runtimeParts Context.h ../Platform/Stack.c Core.c Call.c Print.c Read.c Main.c Lanes.c Map.c)
foreach(part IN LISTS runtimeParts)
  cmake_path(GET part STEM name)
  string(TOLOWER ${name} name)
  rpn_embed(runtimeText ${name}Text ${runtime}/${part})
endforeach()
set(special ${CMAKE_CURRENT_SOURCE_DIR}/IR/Special.c)
rpn_embed(runtimeText specialText ${special})
if(RPN_POISON_ARRAYS)
  set(runtimeFlags -DRPN_POISON_ARRAYS)
  set_source_files_properties(Runtime/Native.c PROPERTIES COMPILE_OPTIONS ${runtimeFlags})
endif()
rpn_add_component(Runtime USES IR
  SOURCES CodePages.cpp Execution.cpp Native.c Symbols.cpp Takeover.cpp ${runtimeText}
  LINKS Threads::Threads)

rpn_add_component(Interp USES Runtime
  SOURCES Frame.cpp Interpreter.cpp Trace.cpp)
rpn_add_component(Emit USES Runtime
  SOURCES CFile.cpp CFunction.cpp CInterface.cpp CNames.cpp Dot.cpp Postfix.cpp)

rpn_add_component(Driver USES Passes Runtime
  SOURCES Code.cpp Generate.cpp Isolation.cpp LLVMLibrary.cpp Partition.cpp)
set_source_files_properties(Driver/LLVMLibrary.cpp PROPERTIES COMPILE_DEFINITIONS
  RPN_LLVM_LIBRARY="$<$<BOOL:${RPN_LOADS_LLVM}>:librpn-llvm.so.${soversion}>")

# The second library. Nothing below links to it.
if(RPN_WITH_LLVM)
  list(TRANSFORM runtimeParts PREPEND ${runtime}/)
  foreach(architecture x86_64 aarch64)
    set(bitcode ${CMAKE_CURRENT_BINARY_DIR}/runtime-${architecture}.bc)
    add_custom_command(OUTPUT ${bitcode} DEPENDS ${runtime}/Bitcode.c ${runtimeParts} ${special}
      VERBATIM
      COMMAND ${RPN_CLANG} --target=${architecture}-unknown-linux-gnu -std=c11 -Os -fPIC -Wall -Wextra
              -ffreestanding -nostdlibinc -fexceptions -fasynchronous-unwind-tables -fno-ident
              ${runtimeFlags} -I${CMAKE_CURRENT_SOURCE_DIR}
              -emit-llvm -c ${runtime}/Bitcode.c -o ${bitcode})
    string(REPLACE _64 "" name ${architecture})
    rpn_embed(runtimeBitcode ${name}Bitcode ${bitcode})
  endforeach()
  rpn_add_component(CodeGen USES Driver
    SOURCES Arithmetic.cpp Body.cpp CFunctionType.cpp CodeGen.cpp EntryPoints.cpp Functions.cpp
            Unit.cpp
            Math/Exponential.cpp Math/Logarithm.cpp Math/MathLibrary.cpp Math/Power.cpp Math/Real.cpp
            Math/Special.cpp Math/Trigonometry.cpp Math/UniformPower.cpp
            Object/DebugInfo.cpp Object/MergeObjects.cpp Object/Optimizer.cpp Object/Target.cpp
            Scalar/ScalarBody.cpp Scalar/Speculation.cpp
            Vector/Accumulator.cpp Vector/Columns.cpp Vector/Integers.cpp Vector/Kernel.cpp
            Vector/Routines.cpp Vector/VectorBody.cpp
            ${runtimeBitcode}
    LINKS rpnLLVM ${CMAKE_DL_LIBS})
  rpn_add_component(JIT USES CodeGen
    SOURCES Announcement.cpp EntryPoint.cpp Loader.cpp MemoryManager.cpp
    LINKS rpnLLVM)

  add_library(rpnLLVMLibrary SHARED API/NoExitHandlers.cpp $<TARGET_OBJECTS:rpnJIT>)
  target_link_libraries(rpnLLVMLibrary PRIVATE rpnJIT)
  rpn_limit_exports(rpnLLVMLibrary JIT/librpn-llvm.map)
  set_target_properties(rpnLLVMLibrary PROPERTIES OUTPUT_NAME rpn-llvm SUFFIX .so.${soversion})

  add_executable(rpn-routines ${PROJECT_SOURCE_DIR}/utils/routines.cpp)
  target_include_directories(rpn-routines PRIVATE . ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(rpn-routines PRIVATE rpnLLVMLibrary)
  rpn_precompile(rpn-routines)
  if(NOT RPN_ROUTINES_COMPILER)
    set(RPN_ROUTINES_COMPILER rpn-routines)
  endif()
endif()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  set(machine aarch64)
  set(assembler Scalar/AArch64.cpp)
  set(instructionSets baseline)
  set(cpus generic)
else()
  set(machine x86_64)
  set(assembler Scalar/X86.cpp)
  set(instructionSets baseline avx2 avx512)
  set(cpus x86-64 x86-64-v3 x86-64-v4)
endif()
if(RPN_ROUTINES_COMPILER)
  foreach(name cpu IN ZIP_LISTS instructionSets cpus)
    set(object ${CMAKE_CURRENT_BINARY_DIR}/routines-${name}.o)
    add_custom_command(OUTPUT ${object} DEPENDS ${RPN_ROUTINES_COMPILER} VERBATIM
      COMMAND ${RPN_ROUTINES_COMPILER} ${machine} ${cpu} rpn_routines_${name} ${object})
    list(APPEND routines ${object})
  endforeach()
endif()
set_source_files_properties(Quick/Blocks/InstructionSet.cpp PROPERTIES
  COMPILE_DEFINITIONS RPN_HAS_ROUTINES=$<BOOL:${RPN_ROUTINES_COMPILER}>)
rpn_add_component(Quick USES Runtime
  SOURCES Blocks/ArrayRoutines.cpp Blocks/BlockRunner.cpp Blocks/InstructionSet.cpp
          Blocks/Masks.cpp Blocks/InstructionBuilder.cpp Blocks/Translate.cpp
          Scalar/CodeBlock.cpp Scalar/FunctionWriter.cpp Scalar/Meter.cpp Scalar/Operations.cpp
          Scalar/ScalarCode.cpp Scalar/Values.cpp ${assembler} ${routines})
rpn_add_component(Engine USES Driver Interp Quick
  SOURCES Background.cpp Compilation.cpp CompileKernels.cpp Costs.cpp DirectCall.cpp Input.cpp
          Kernels.cpp PreparedProgram.cpp RowByRow.cpp RowStages.cpp ScalarCalls.cpp Signature.cpp
          Tiers.cpp Values.cpp Warnings.cpp)
rpn_add_component(Array USES Engine
  SOURCES Arguments.cpp Broadcast.cpp Columns.cpp Elements.cpp Job.cpp KernelCall.cpp Map.cpp
          Overlap.cpp Packer.cpp Ports.cpp Reduce.cpp Reducer.cpp RoundingSearch.cpp
          RowWindows.cpp StagedCall.cpp Tiling.cpp Worker.cpp)
if(RPN_WITH_CODECS)
  # Static, because each shared library adds to the time in which a process starts.
  find_library(RPN_ZLIB NAMES libz.a z REQUIRED)
  find_library(RPN_ZSTD NAMES libzstd.a zstd REQUIRED)
  set(codecs ${RPN_ZLIB} ${RPN_ZSTD})
endif()
set_source_files_properties(Table/Decompressor.cpp PROPERTIES
  COMPILE_DEFINITIONS RPN_HAS_CODECS=$<BOOL:${RPN_WITH_CODECS}>)
rpn_add_component(Table USES Array
  SOURCES BadLines.cpp Batches.cpp BinaryFormats.cpp BoundFormula.cpp DecimalMark.cpp
          Decompressor.cpp Fields.cpp Header.cpp HeaderSearch.cpp MapTable.cpp Output.cpp
          Outputs.cpp Records.cpp Review.cpp RowReader.cpp ShownNumber.cpp Spool.cpp
          SpooledTable.cpp TableProgram.cpp TextLines.cpp TextStream.cpp
  LINKS ${codecs})
rpn_add_component(API USES Emit Table
  SOURCES Builtins.cpp CErrors.cpp COptions.cpp CProgram.cpp CRows.cpp CTypes.cpp Emit.cpp Passes.cpp
          Program.cpp Rows.cpp Session.cpp Variants.cpp)

# Exported functions that nothing in the library calls are in these.
set(publicParts API/NoExitHandlers.cpp $<TARGET_OBJECTS:rpnAPI> $<TARGET_OBJECTS:rpnTable>
                $<TARGET_OBJECTS:rpnArray> $<TARGET_OBJECTS:rpnBasic>)
add_library(rpn SHARED ${publicParts})
add_library(RPN::rpn ALIAS rpn)
target_link_libraries(rpn PRIVATE rpnAPI)
rpn_limit_exports(rpn API/librpn.map)
set_target_properties(rpn PROPERTIES VERSION ${soversion}.${PROJECT_VERSION} SOVERSION ${soversion})

# librpn.a has the same code and exports. It holds the libraries that it uses, under local names.
file(STRINGS API/librpn.map exports REGEX "^ +[a-z_].*\\*;$")
string(REGEX MATCHALL "[A-Za-z0-9_?*]+" exports "${exports}")
rpn_seal(sealed rpnSealed INPUTS ${publicParts} rpnAPI EXPORTS ${exports}
         LINK_OPTIONS LINKER:--wrap=__cxa_atexit)
add_library(rpnStatic STATIC ${sealed})
add_library(RPN::rpn-static ALIAS rpnStatic)
set_target_properties(rpnStatic PROPERTIES OUTPUT_NAME rpn EXPORT_NAME rpn-static LINKER_LANGUAGE CXX)
target_link_libraries(rpnStatic INTERFACE -pthread ${CMAKE_DL_LIBS})
# A plug-in that holds librpn must stay loaded while its threads run, and find librpn-llvm.
target_link_options(rpnStatic INTERFACE LINKER:-z,nodelete LINKER:-rpath,$<TARGET_FILE_DIR:RPN::rpn>)

foreach(library rpn rpnStatic)
  target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_features(${library} INTERFACE cxx_std_20)
  if(RPN_LOADS_LLVM)
    add_dependencies(${library} rpnLLVMLibrary)
  endif()
endforeach()

add_library(rpnEmbed INTERFACE)
add_library(RPN::embed ALIAS rpnEmbed)
set_target_properties(rpnEmbed PROPERTIES EXPORT_NAME embed)
target_include_directories(rpnEmbed INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(rpnEmbed INTERFACE cxx_std_20)
