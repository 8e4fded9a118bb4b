#include "Engine/RowByRow.h"

#include "Interp/Interpreter.h"

#include <cstring>

namespace rpn {

/// A failed check leaves this function by longjmp, so it must own nothing that needs a destructor.
static void runRows(rpn_context *context, const rpn_cell *arguments, rpn_cell *) {
  auto &execution = static_cast<KernelExecution &>(*context);
  const auto &tile = *reinterpret_cast<const rpn_tile *>(arguments);
  const Function &main = execution.host.module.main();
  const std::size_t inputs = main.params.size();
  const std::size_t count = inputs + main.results.size();
  execution.serve([&] { execution.rowCells.resize(count); });
  Cell *const cells = execution.rowCells.data();
  auto copy = [&](std::size_t i, void *to, const void *from) {
    const Type type = (i < inputs ? main.params[i] : main.results[i - inputs]).type;
    type == Type::Float32 ? std::memcpy(to, from, sizeof(float))
                          : std::memcpy(to, from, sizeof(Cell));
  };
  for (std::int64_t each = 0; each < tile.runs; ++each) {
    for (std::int64_t row = 0; row < tile.rows; ++row) {
      auto element = [&](std::size_t i) {
        const rpn_cursor &cursor = tile.cursors[i];
        return cursor.data + each * cursor.run_stride + row * cursor.stride;
      };
      for (std::size_t i = 0; i < inputs; ++i)
        copy(i, cells + i, element(i));
      execution.row = each * tile.rows + row;
      execution.startSteps();
      if (execution.rowCode)
        execution.rowCode(context, reinterpret_cast<const rpn_cell *>(cells),
                          reinterpret_cast<rpn_cell *>(cells + inputs));
      else
        execution.serve([&] { interpret(execution, execution.effects, cells, cells + inputs); });
      for (std::size_t i = inputs; i < count; ++i)
        copy(i, element(i), cells + i);
    }
  }
}

KernelPlan planRowByRow(const PreparedProgram &program, rpn_entry *code) {
  const Function &main = program.module.main();
  KernelPlan plan;
  plan.main.kernel = {.run = runRows,
                      .lanes = 1,
                      .inputs = std::ssize(main.params),
                      .outputs = std::ssize(main.results),
                      .stack_bytes = code ? program.host.stackBytes : 0,
                      .rounds_to_nearest = 0};
  plan.main.rowCode = code;
  plan.main.layout = plainLayoutOf(main);
  for (PortLayout &port : plan.main.layout.ports)
    port.access = Access::Strided;
  return plan;
}

} // namespace rpn
