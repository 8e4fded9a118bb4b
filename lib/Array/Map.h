// Running a program over columns. Every call over rows, from any language, comes through here.
#pragma once

#include "Array/Reducer.h"
#include "Array/RoundingSearch.h"
#include "Engine/Executable.h"
#include "rpn/detail/Broadcast.h"

namespace rpn {

/// Serves one request of the user's, which may take several calls: an array that is not one run of
/// elements takes a call for each run.
class Mapper {
public:
  explicit Mapper(Executable &executable) : executable(executable), program(executable.program) {}

  /// As Program::map().
  void map(std::span<const Column> inputs, std::span<const OutColumn> outputs, MapOptions options);
  /// As Program::reduce().
  Totals reduce(Reduction reduction, std::span<const Column> inputs, MapOptions options);

  /// Whether errors and warnings give the number of their row.
  bool namesRows = true;
  /// Whether the program's last result is a status, which takes no output and is not reduced. The
  /// first row whose status is not 0 throws detail::RejectedRow.
  bool hasStatus = false;
  /// If set, this runs the rows, and no call compiles anything.
  std::optional<rpn_kernel> kernel;

private:
  class Job;

  Executable &executable;
  const PreparedProgram &program;
  /// Each input is warned of once.
  RoundingSearch::Inputs warnedInputs;
};

} // namespace rpn
