#include "Array/StagedCall.h"
#include "Array/Worker.h"

namespace rpn {

void mapArrays(const Call &call) {
  call.executable.program.checkCounts(call.inputs.size(), call.outputs.size());
  Job job(call, std::nullopt, {});
  if (job.elementCount == 0)
    return;
  if (job.program.spansRows)
    return StagedCall(job).map();
  job.run(job.tiling.tileCount, [](Worker &worker, std::size_t tile) {
    worker.enter(tile);
    worker.run({worker.place.rows, worker.place.runs}, worker.outputs());
  });
}

} // namespace rpn
