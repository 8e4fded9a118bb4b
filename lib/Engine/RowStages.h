// The stages of a program that spans rows, each ready to run as a program of its own.
#pragma once

#include "Engine/PreparedProgram.h"
#include "Transform/Rows/RowPlan.h"

namespace rpn {

struct Executable;

struct RowStages {
  /// Throws Error.
  explicit RowStages(const PreparedProgram &program);

  /// The stages' modules have been moved out of the plan, into `executables`.
  RowPlan plan;
  /// One for each stage.
  std::vector<std::shared_ptr<Executable>> executables;
};

} // namespace rpn
