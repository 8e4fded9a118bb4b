// The public column types, as a call over arrays of one dimension.
#pragma once

#include "Array/Call.h"
#include "Basic/Arena.h"

namespace rpn {

/// The columns must outlive this.
class ColumnCall {
public:
  /// There are outputs for all the results, or with `reduces` for none. Throws Error.
  ColumnCall(Executable &executable, std::span<const Column> inputs,
             std::span<const OutColumn> outputs, MapOptions options, bool reduces);

private:
  Arena arena;
  std::size_t rows;

public:
  Call call;
};

} // namespace rpn
