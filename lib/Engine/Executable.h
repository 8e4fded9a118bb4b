// The state behind a Program: the prepared program, and what runs its scalar calls and its rows.
#pragma once

#include "Engine/Kernels.h"
#include "Engine/RowStages.h"
#include "Engine/ScalarCalls.h"

namespace rpn {

struct Executable : detail::Shortcut {
  /// The first three arguments are those of PreparedProgram's constructor.
  Executable(std::shared_ptr<const Input> input, Module read, std::string function = {},
             ScalarCalls::Expected expected = ScalarCalls::Expected::Yes)
      : program(std::move(input), std::move(read), std::move(function)),
        scalars(program, *this, expected), kernels(program) {}

  /// The stages of a program that spans rows, planned on first use. Throws Error.
  [[nodiscard]] const RowStages &stages() const {
    return lazyStages.get([&] { return RowStages(program); });
  }

  const PreparedProgram program;
  ScalarCalls scalars;
  Kernels kernels;
  Lazy<RowStages> lazyStages;
};

struct detail::ProgramAccess {
  static Program wrap(std::shared_ptr<Executable> executable) {
    return Program(std::move(executable));
  }
  static Executable &executableOf(const Program &program) {
    return static_cast<Executable &>(*program.state);
  }
  /// Program::pointer() for a signature that is known only at run time.
  static void *pointer(const Program &program, std::vector<ValueType> params,
                       std::vector<ValueType> results) {
    return program.checkedPointer(std::move(params), std::move(results));
  }
  static const PreparedProgram &preparedOf(const Program &program) {
    return executableOf(program).program;
  }
};

} // namespace rpn
