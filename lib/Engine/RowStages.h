// The stages of a program that spans rows, each ready to run as a program of its own.
#pragma once

#include "Engine/PreparedProgram.h"
#include "Transform/Rows/RowPlan.h"

namespace rpn {

struct Executable;

struct RowStages {
  /// Throws Error.
  explicit RowStages(const PreparedProgram &program);

  /// Its modules have gone to the executables.
  RowPlan plan;
  /// One for each stage.
  std::vector<std::shared_ptr<Executable>> executables;
};

} // namespace rpn
