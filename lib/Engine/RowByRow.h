// A kernel with one lane that makes a scalar call for each row.
#pragma once

#include "Engine/KernelPlan.h"

namespace rpn {

/// `code` is quick code for the top level, or null for the interpreter.
KernelPlan planRowByRow(const PreparedProgram &program, rpn_entry *code);

} // namespace rpn
