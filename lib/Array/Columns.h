// Turning the public API's Column and OutColumn into a Call of one dimension.
#pragma once

#include "Array/Call.h"
#include "Basic/Arena.h"

namespace rpn {

/// The columns must outlive this object.
class ColumnCall {
public:
  /// `outputs` has a column for each result, or is empty if `reduces` is set. Throws Error.
  ColumnCall(Executable &executable, std::span<const Column> inputs,
             std::span<const OutColumn> outputs, MapOptions options, bool reduces);

private:
  Arena arena;
  std::size_t rows;

public:
  Call call;
};

} // namespace rpn
