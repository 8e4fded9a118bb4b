// The public column types, checked against a program and turned into the runtime's.
#pragma once

#include "Basic/SmallBuffer.h"
#include "Engine/PreparedProgram.h"
#include "rpn/Column.h"

namespace rpn {

/// Describes `output` with a runtime column for each port of `result`, and moves `next` past those.
/// Throws Error if it cannot hold the result.
void bindOutput(rpn_column *&next, const OutColumn &output, const Variable &result);

class BoundColumns {
public:
  /// There must be an input for each parameter. `outputs` are for the first results, which need not
  /// be all. Throws Error.
  BoundColumns(const PreparedProgram &program, std::span<const Column> inputs,
               std::span<const OutColumn> outputs, std::optional<std::size_t> knownRows);

  /// One for each port: the inputs, then the outputs.
  std::span<const rpn_column> all() { return {columns.data(), count}; }
  /// Whether writing an output could change a row that is still to be read, or another output.
  bool overlap();

  std::size_t rows;

private:
  void bindInput(rpn_column *&next, const Column &input, const Variable &param);
  void bindScalar(rpn_column *&next, const Value &value, ValueType type);
  void takeRows(std::size_t size, const std::string &name);

  std::size_t inputCount;
  std::size_t count = 0;
  SmallBuffer<rpn_column, 16> columns;
  /// Parallel to the inputs among `columns`.
  SmallBuffer<Cell, 16> scalars;
  bool hasRows;
};

} // namespace rpn
