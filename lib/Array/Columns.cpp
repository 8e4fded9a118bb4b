#include "Array/Columns.h"

#include "Array/Arguments.h"
#include "Array/Ports.h"

namespace rpn {

ColumnCall::ColumnCall(Executable &executable, std::span<const Column> inputs,
                       std::span<const OutColumn> outputs, MapOptions options, bool reduces)
    : rows(options.rows.value_or(1)), call{executable, {}, {}, {&rows, 1}, options.threads} {
  const PreparedProgram &program = executable.program;
  program.checkCounts(inputs.size(), reduces ? program.results.size() : outputs.size());
  bool hasRows = options.rows.has_value();
  auto viewOf = [&](const auto &column, const Variable &variable) {
    if (hasRows && column.rows != rows)
      throwError(Diag::ColumnLength, {quoteName(variable), column.rows, rows});
    rows = column.rows;
    hasRows = true;
    return ArrayView{const_cast<char *>(static_cast<const char *>(column.data)),
                     column.element,
                     call.shape,
                     {&column.stride, 1}};
  };
  const std::span operands = arena.make<Operand>(inputs.size());
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const Column &input = inputs[i];
    const Variable &param = program.params[i];
    if (input.scalar)
      operands[i].scalar = input.scalar;
    else if (isArray(param.type))
      operands[i].scalar =
          arrayArgument(param,
                        ArrayView{const_cast<char *>(static_cast<const char *>(input.data)),
                                  input.element,
                                  {&input.rows, 1},
                                  {&input.stride, 1}},
                        arena);
    else
      operands[i].array = viewOf(input, param);
  }
  const std::span views = arena.make<ArrayView>(outputs.size());
  for (std::size_t i = 0; i < outputs.size(); ++i)
    views[i] = viewOf(outputs[i], program.results[i]);
  call.inputs = operands;
  call.outputs = views;
}

} // namespace rpn
