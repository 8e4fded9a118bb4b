#include "Engine/Kernels.h"

#include "Basic/SmallBuffer.h"
#include "Interp/Interpreter.h"

#include <cstring>

namespace rpn {

/// The interpreter as the code of a kernel with one lane.
static void interpretRows(rpn_context *context, const rpn_cell *columns, rpn_cell *) {
  auto &run = static_cast<KernelRun &>(*context);
  run.serve([&] {
    const std::size_t inputs = run.host.module.main().params.size();
    const std::size_t count = inputs + run.host.module.main().results.size();
    SmallBuffer<Cell, 64> cells(count);
    auto sizeOf = [&](std::size_t i) -> std::size_t {
      const Function &main = run.host.module.main();
      return infoOf((i < inputs ? main.params[i] : main.results[i - inputs]).type).bytes;
    };
    auto element = [&](std::size_t i) {
      return static_cast<char *>(columns[1 + i].pointer) + sizeOf(i) * run.row;
    };
    for (run.row = 0; run.row < columns[0].i; ++run.row) {
      for (std::size_t i = 0; i < inputs; ++i)
        std::memcpy(cells.data() + i, element(i), sizeOf(i));
      run.startSteps();
      interpret(run, run.effects, cells.data(), cells.data() + inputs);
      for (std::size_t i = inputs; i < count; ++i)
        std::memcpy(element(i), cells.data() + i, sizeOf(i));
    }
  });
}

rpn_kernel Kernels::choose(std::size_t rows) {
  auto make = [&] {
    CodeRequest request = program.codeRequest();
    request.interface.kernelName = "rpn_kernel";
    return Code(request, request.interface.kernelName);
  };
  if (!code.peek() && !budget.spend(program, rows))
    unlessCodeIsForbidden(program.options(), [&] { code.get(make); });
  if (const Code *made = code.peek())
    return *static_cast<const rpn_kernel *>(made->address());
  const Function &main = program.module.main();
  return {interpretRows, 1, std::ssize(main.params), std::ssize(main.results), 0, 0};
}

} // namespace rpn
