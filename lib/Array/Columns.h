// The public column types, checked against a program and turned into the runtime's.
#pragma once

#include "Basic/SmallBuffer.h"
#include "Engine/PreparedProgram.h"
#include "rpn/Column.h"

namespace rpn {

class BoundColumns {
public:
  /// There must be an input for each parameter. `outputs` are for the first results, and the places
  /// of the others are left for the caller to fill. Throws Error.
  BoundColumns(const PreparedProgram &program, std::span<const Column> inputs,
               std::span<const OutColumn> outputs, std::optional<std::size_t> knownRows);

  /// The inputs, then the outputs.
  std::span<rpn_column> all() { return {columns.data(), count}; }

  std::size_t rows;

private:
  void takeRows(std::size_t size, const std::string &name);

  std::size_t count;
  SmallBuffer<rpn_column, 16> columns;
  SmallBuffer<Cell, 16> scalars;
  bool hasRows;
};

} // namespace rpn
