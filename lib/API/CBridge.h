// The opaque types of the C API, and the conversion of values and exceptions between C++ and C.
#pragma once

#include "Platform/Cancellation.h"
#include "rpn-c/RPN.h"
#include "rpn/RPN.h"

#include <stdexcept>

struct rpn_options {
  rpn::Options options;
  rpn::EmitOptions emit;
};

struct rpn_program {
  explicit rpn_program(rpn::Program compiled);

  rpn::Program program;
  std::vector<rpn::FunctionInfo> functions;
  /// The lists that C sees, which point into the members above. `variables` has the program's
  /// parameters and its results, and then the same two lists for each function.
  std::vector<std::vector<rpn_variable>> variables;
  std::vector<rpn_function_info> functionViews;
  std::vector<rpn_diagnostic> warnings;
};

namespace rpn {

struct HostFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void requireArgument(bool holds, const char *what) {
  if (!holds)
    throw std::invalid_argument(what);
}

/// Stores the exception being handled in `*error`, unless `error` is null, and gives its status.
rpn_status reportException(rpn_error **error) noexcept;

/// Runs `action`, and turns any exception into a status. Only the unwinding of a cancelled thread
/// passes through.
template <class Action>
rpn_status withStatus(rpn_error **error, Action action) {
  if (error)
    *error = nullptr;
  try {
    action();
    return RPN_OK;
  } catch (...) {
    rethrowIfThreadIsEnding();
    return reportException(error);
  }
}

rpn_type toC(ValueType type);
/// Throws unless the program's results take exactly `count` rpn_values.
void checkRoomForResults(const Program &program, std::size_t count);
void writeResults(std::span<const Value> values, rpn_value *results);
// These three throw std::invalid_argument for a value that is not an enumerator.
Element fromC(rpn_element element);
Reduction fromC(rpn_reduction reduction);
Output fromC(rpn_output output);

/// Throws std::invalid_argument for an array type, or a value that is not an enumerator.
ValueType numberTypeFromC(rpn_type type);

/// Reads the number or the array that starts at `next`, and moves past it.
Value readFromC(const rpn_value *&next, const rpn_value *end);
/// Writes one value, or two for a complex number, and moves past them.
void writeToC(rpn_value *&next, const Value &value);

/// The view lasts as long as `diagnostic`.
inline rpn_diagnostic toCView(const Diagnostic &diagnostic) {
  return {diagnostic.severity == Diagnostic::Severity::Note ? 1 : 0,
          diagnostic.name.c_str(),
          diagnostic.message.c_str(),
          diagnostic.file.c_str(),
          diagnostic.begin,
          diagnostic.end,
          diagnostic.line,
          diagnostic.column};
}

} // namespace rpn
