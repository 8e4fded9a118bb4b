#include "Array/StagedCall.h"

#include "Array/Arguments.h"
#include "Array/Elements.h"
#include "Array/Overlap.h"
#include "IR/Restrictions.h"

#include <cmath>
#include <numeric>

namespace rpn {

using Use = RowPlan::Use;
using Kind = RowPlan::Feed::Kind;

static constexpr std::ptrdiff_t cellStride = sizeof(Cell);
/// The approximate size of a window, over all its columns, when a row pass needs windows.
static constexpr std::size_t cellsInAWindow = 1 << 21;
static constexpr std::size_t mostRowsInAWindow = 1 << 17;

static bool isScalar(const Operand &input) { return input.scalar || input.array.shape.empty(); }

static bool readsRows(const RowPlan::Stage &stage, std::span<const Operand> inputs) {
  for (std::size_t i = 0; i < inputs.size(); ++i)
    if (stage.readsInput[i] && !isScalar(inputs[i]))
      return true;
  return std::ranges::any_of(stage.feeds, [](const RowPlan::Feed &feed) {
    return feed.kind != Kind::Total && feed.kind != Kind::RowCount;
  });
}

static bool runsOnce(const RowStages &stages, std::size_t stage, std::span<const Operand> inputs) {
  return !readsRows(stages.plan.stages[stage], inputs) &&
         !stages.executables[stage]->program.mainEffects().isObservable;
}

bool givesOneRow(const Call &call) {
  const PreparedProgram &program = call.executable.program;
  if (!program.spansRows || call.inputs.size() != program.params.size())
    return false;
  checkFitsRows(program.module, program.input->source);
  const RowStages &stages = call.executable.stages();
  return runsOnce(stages, stages.plan.stages.size() - 1, call.inputs);
}

void summarizeArrays(const Call &call) {
  call.executable.program.checkCounts(call.inputs.size(), call.outputs.size());
  Call inputsOnly = call;
  inputsOnly.outputs = {};
  Job job(inputsOnly, std::nullopt, {});
  StagedCall(job).summarize(call.outputs);
}

StagedCall::StagedCall(Job &job)
    : job(job), call(job.call), stages(call.executable.stages()), plan(stages.plan),
      rows(job.elementCount), inputs(call.inputs.begin(), call.inputs.end()),
      partials(plan.stages.size()), totals(plan.intermediates.size()),
      columns(plan.intermediates.size()) {
  if (plan.orderedAt && call.shape.size() > 1)
    throwError(job.program.input->source, *plan.orderedAt, Diag::RowsNeedOrder,
               {"but the call has " + std::to_string(call.shape.size())});
  checkDerivatives();
  job.checkOperands();
  protectArrayArguments();
}

void StagedCall::checkDerivatives() const {
  const Module &module = job.program.module;
  for (const NameId name : module.uniformParams) {
    const auto param = std::ranges::find(job.program.params, module.names[name], &Variable::name);
    const ArrayView &array = inputs[param - job.program.params.begin()].array;
    for (std::size_t axis = 0; axis < array.shape.size(); ++axis)
      if (array.stride(axis) != 0)
        throwError(Diag::GradByColumn, {quote(param->name)});
  }
}

Cell *StagedCall::allocate(std::size_t count) {
  return call.store ? call.store->allocate(count)
                    : memory.emplace_back(std::make_unique_for_overwrite<Cell[]>(count)).get();
}

/// Copies each shifted input that overlaps an output. Otherwise its earlier rows would be
/// overwritten before the shift had read them.
void StagedCall::protectShiftedInputs() {
  for (const RowPlan::Stage &stage : plan.stages) {
    for (const Feed &feed : stage.feeds) {
      if (stage.pass != plan.stages.back().pass || feed.kind != Kind::Input ||
          isScalar(inputs[feed.index]))
        continue;
      ArrayView &input = inputs[feed.index].array;
      auto clobbers = [&](const ArrayView &output) {
        return overlapOf(Footprint(output), Footprint(input)) != Overlap::None;
      };
      if (std::ranges::none_of(call.outputs, clobbers))
        continue;
      auto *copy = reinterpret_cast<char *>(allocate(rows));
      copierOf(input.element, input.element)(copy, cellStride, input.data, input.stride(0), rows);
      input = {copy, input.element, {&rows, 1}, {&cellStride, 1}};
    }
  }
}

/// Copies each array argument that overlaps an output. Otherwise a window would read what earlier
/// windows had written over it.
void StagedCall::protectArrayArguments() {
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const Variable &param = job.program.params[i];
    if (!isArray(param.type) || !inputs[i].scalar)
      continue;
    if (!arrayCopies)
      arrayCopies = std::make_unique<Arena>();
    inputs[i].scalar = arrayArgument(param, *inputs[i].scalar, *arrayCopies, call.outputs);
  }
}

Reach StagedCall::reachOf(const Feed &feed) const {
  Reach reach(rows);
  for (const auto &[constant, intermediate] : feed.shifts) {
    const std::int64_t distance = intermediate ? totals[*intermediate].asInt() : constant;
    if (intermediate && ~totals[*intermediate + 1].asInt() != distance)
      throwError(job.program.input->source, plan.intermediates[*intermediate].range,
                 Diag::ShiftVaries, {distance, ~totals[*intermediate + 1].asInt()});
    reach.shiftBy(distance);
  }
  return reach;
}

/// Chooses windows small enough that each stage finds the rows still cached from the stage before.
std::size_t StagedCall::windowRowsFor(std::span<const RowPlan::Stage> pass) const {
  bool isNeeded = call.store || pass.size() > 1;
  std::size_t width = job.ports.size() + 1;
  for (const RowPlan::Stage &stage : pass) {
    width += stage.feeds.size() + stage.gives.size();
    isNeeded |= std::ranges::count(stage.feeds, Kind::RowInWindow, &Feed::kind) != 0;
  }
  const std::size_t windowRows =
      std::clamp<std::size_t>(cellsInAWindow / width, 1024, mostRowsInAWindow);
  return isNeeded ? std::min(windowRows, rows) : rows;
}

ArrayView StagedCall::columnOf(std::size_t intermediate, std::ptrdiff_t first,
                               Window window) const {
  const RowPlan::Intermediate &own = plan.intermediates[intermediate];
  return {reinterpret_cast<char *>(columns[intermediate] + (own.isTransient ? 0 : first)),
          plainElementOf(own.type), window.shape, std::span(&cellStride, window.shape.size())};
}

Operand StagedCall::operandFor(const Feed &feed, Window window) {
  switch (feed.kind) {
  case Kind::Total: return {{}, totals[feed.index]};
  case Kind::RowCount: return {{}, static_cast<double>(rows)};
  case Kind::FirstRow: return {{}, window.first};
  case Kind::RowInWindow: {
    static constexpr std::ptrdiff_t stride = sizeof(std::int32_t);
    if (rowsInWindow.size() < window.shape[0]) {
      rowsInWindow.resize(window.shape[0]);
      std::iota(rowsInWindow.begin(), rowsInWindow.end(), 0);
    }
    return {{reinterpret_cast<char *>(rowsInWindow.data()),
             Element::Int32,
             window.shape,
             {&stride, 1}}};
  }
  case Kind::Column:
  case Kind::Input: break;
  }
  const Reach reach = reachOf(feed);
  if (!reach.holds(window.first))
    return {{}, NAN};
  const std::ptrdiff_t first = static_cast<std::ptrdiff_t>(window.first) - reach.distance;
  if (feed.kind == Kind::Column)
    return {columnOf(feed.index, first, window)};
  const Operand &whole = inputs[feed.index];
  return whole.scalar ? whole : Operand{rowsOf(whole.array, first, window.shape)};
}

/// `outputs` must already be narrowed to the window.
void StagedCall::runStage(const RowPlan::Stage &stage, Window window,
                          std::span<const ArrayView> outputs, const Action &action) {
  std::vector<Operand> operands = inputs;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (!inputs[i].scalar && !stage.readsInput[i])
      operands[i] = {{}, 0};
    else if (!inputs[i].scalar && window.shape.size() == 1)
      operands[i] = {
          rowsOf(inputs[i].array, static_cast<std::ptrdiff_t>(window.first), window.shape)};
  }
  for (const Feed &feed : stage.feeds)
    operands.push_back(operandFor(feed, window));
  action({*stages.executables[&stage - plan.stages.data()], operands, outputs, window.shape,
          call.threads, nullptr, window.first});
}

/// Turns a window of a column into its running sum, in order on one thread, like NumPy's cumsum.
void StagedCall::accumulate(std::size_t intermediate, Window window) {
  const RowPlan::Intermediate &own = plan.intermediates[intermediate];
  const std::span cells(columns[intermediate] + (own.isTransient ? 0 : window.first),
                        window.shape[0]);
  if (own.type == Type::Float) {
    double sum = window.first == 0 ? -0.0 : totals[intermediate].asFloat();
    for (Cell &cell : cells)
      cell.f = sum += cell.f;
    totals[intermediate] = sum;
    return;
  }
  std::int64_t sum = window.first == 0 ? 0 : totals[intermediate].asInt();
  for (Cell &cell : cells) {
    if (__builtin_add_overflow(sum, cell.i, &sum) && !job.program.module.wraps)
      Execution(job.program.host)
          .raiseInRow({Diag::IntegerOverflow, own.range}, window.first + (&cell - cells.data()));
    cell.i = sum;
  }
  totals[intermediate] = sum;
}

static Reduction reductionFor(Use use) {
  return use == Use::Sums ? Reduction::Sum : Reduction::Min;
}

void StagedCall::takeTurn(const RowPlan::Stage &stage, Window window) {
  const auto first = static_cast<std::ptrdiff_t>(window.first);
  std::vector<ArrayView> outputs;
  if (stage.use == Use::Results) {
    for (const ArrayView &output : lastOutputs)
      outputs.push_back(window.shape.size() == 1 ? rowsOf(output, first, window.shape) : output);
    return runStage(stage, window, outputs, *lastAction);
  }
  if (stage.use != Use::Columns)
    return runStage(stage, window, {}, [&](const Call &own) {
      partials[&stage - plan.stages.data()].add(reduceColumns(own, reductionFor(stage.use)));
    });
  for (const std::size_t intermediate : stage.gives)
    outputs.push_back(columnOf(intermediate, first, window));
  runStage(stage, window, outputs, mapArrays);
  for (const std::size_t intermediate : stage.gives)
    if (plan.intermediates[intermediate].isSummed)
      accumulate(intermediate, window);
}

void StagedCall::runRowPass(std::span<const RowPlan::Stage> pass) {
  const std::size_t windowRows = windowRowsFor(pass);
  std::vector<const RowPlan::Stage *> inTurn;
  std::vector<Reach> reaches;
  for (const RowPlan::Stage &stage : pass) {
    const std::size_t position = &stage - plan.stages.data();
    if (stage.use == Use::Sums || stage.use == Use::Minima)
      partials[position] = {reductionFor(stage.use), stages.executables[position]->program.results};
    for (const std::size_t intermediate : stage.gives)
      if (stage.use == Use::Columns)
        columns[intermediate] =
            allocate(plan.intermediates[intermediate].isTransient ? windowRows : rows);
    for (const Feed &feed : stage.feeds)
      reaches.push_back(reachOf(feed));
    if (stage.use == Use::Results ? lastRunsOnce
                                  : stage.use == Use::Minima && runsOnce(stages, position, inputs))
      takeTurn(stage, {0, {}});
    else
      inTurn.push_back(&stage);
  }
  const bool isWhole = call.shape.size() > 1 || (call.shape.empty() && !plan.orderedAt);
  const std::vector<std::size_t> cuts = findCuts(rows, isWhole ? rows : windowRows, reaches);
  for (std::size_t i = 1; i < cuts.size() && !inTurn.empty(); ++i) {
    const std::size_t count = cuts[i] - cuts[i - 1];
    for (const RowPlan::Stage *stage : inTurn)
      takeTurn(*stage, {cuts[i - 1], isWhole ? call.shape : std::span(&count, 1)});
    if (call.store)
      call.store->evict();
    if (const auto &poll = job.program.options().poll)
      poll();
  }
  for (const RowPlan::Stage &stage : pass) {
    if (stage.use != Use::Sums && stage.use != Use::Minima)
      continue;
    // Finiteness is checked by the stage that reads the total, which can give the source location.
    const std::vector<Value> values =
        partials[&stage - plan.stages.data()].finish({job.program.module.wraps, false});
    for (std::size_t i = 0; i < values.size(); ++i)
      totals[stage.gives[i]] = values[i];
  }
}

void StagedCall::runAll(std::span<const ArrayView> outputs, bool isOneRowEnough,
                        const Action &action) {
  lastOutputs = outputs;
  lastRunsOnce = isOneRowEnough && runsOnce(stages, plan.stages.size() - 1, inputs);
  lastAction = &action;
  for (std::span<const RowPlan::Stage> rest = plan.stages; !rest.empty();) {
    const auto end = std::ranges::upper_bound(rest, rest.front().pass, {}, &RowPlan::Stage::pass);
    runRowPass({rest.begin(), end});
    rest = {end, rest.end()};
  }
}

void StagedCall::map() {
  protectShiftedInputs();
  runAll(call.outputs, false, mapArrays);
}

void StagedCall::summarize(std::span<const ArrayView> outputs) { runAll(outputs, true, mapArrays); }

Totals StagedCall::reduce() {
  const Reduction reduction = job.reduction.value_or(Reduction::Sum);
  Totals all(reduction, job.program.results);
  if (rows != 0)
    runAll({}, reduction != Reduction::Sum && reduction != Reduction::Product,
           [&](const Call &own) { all.add(reduceColumns(own, reduction)); });
  return all;
}

void StagedCall::reduce(std::span<const bool> isReduced) {
  const Reduction reduction = job.reduction.value_or(Reduction::Sum);
  if (std::ranges::count(isReduced, false) == 0) {
    const std::vector<Value> values = reduce().finish(TotalChecks::of(job.program.module));
    for (std::size_t i = 0; i < values.size(); ++i)
      writeValue(call.outputs[i].data, call.outputs[i].element, values[i]);
    return;
  }
  if (plan.orderedAt)
    throwError(job.program.input->source, *plan.orderedAt, Diag::RowsNeedOrder,
               {"along which it is reduced"});
  auto reduceAlongAxes = [&](const Call &whole) { reduceArrays(whole, reduction, isReduced); };
  if (rows != 0)
    runAll(call.outputs, false, reduceAlongAxes);
  else // Each output is the reduction of nothing, which needs no intermediate.
    runStage(plan.stages.back(), {0, call.shape}, call.outputs, reduceAlongAxes);
}

} // namespace rpn
