#include "Array/StagedCall.h"

#include "Array/Elements.h"
#include "Array/Overlap.h"
#include "IR/Restrictions.h"

#include <cmath>
#include <numeric>

namespace rpn {

using Use = RowPlan::Use;
using Kind = RowPlan::Feed::Kind;

static constexpr std::ptrdiff_t cellStride = sizeof(Cell);
/// Where rows must be taken a window at a time, it has about so many numbers.
static constexpr std::size_t cellsInAWindow = 1 << 21;
static constexpr std::size_t mostRowsInAWindow = 1 << 18;

std::span<const bool> everyAxis(const Call &call, Arena &arena) {
  const std::span flags = arena.make<bool>(call.shape.size());
  std::ranges::fill(flags, true);
  return flags;
}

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
      rows(job.elementCount), lastStage(plan.stages.size() - 1),
      inputs(call.inputs.begin(), call.inputs.end()), totals(plan.products.size()),
      columns(plan.products.size()) {
  if (plan.orderedAt && call.shape.size() > 1)
    throwError(job.program.input->source, *plan.orderedAt, Diag::RowsNeedOrder,
               {"but the call has " + std::to_string(call.shape.size())});
  checkDerivatives();
  job.checkOperands();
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

Cell *StagedCall::allocateColumn() {
  return call.store ? call.store->allocate(rows)
                    : memory.emplace_back(std::make_unique_for_overwrite<Cell[]>(rows)).get();
}

ArrayView StagedCall::columnOf(std::size_t product) const {
  return {reinterpret_cast<char *>(columns[product]),
          plainElementOf(plan.products[product].type),
          {&rows, 1},
          {&cellStride, 1}};
}

/// In order on one thread, as NumPy's cumsum does it.
void StagedCall::accumulate(std::size_t product) {
  Cell *const column = columns[product];
  const bool isInt = plan.products[product].type == Type::Int;
  for (std::size_t first = 1; first < rows; first += mostRowsInAWindow) {
    const std::size_t end = std::min(rows, first + mostRowsInAWindow);
    Cell sum = column[first - 1];
    for (std::size_t row = first; !isInt && row < end; ++row)
      column[row].f = sum.f += column[row].f;
    for (std::size_t row = first; isInt && row < end; column[row++] = sum)
      if (__builtin_add_overflow(sum.i, column[row].i, &sum.i) && !job.program.module.wraps)
        Run(job.program.host)
            .raiseInRow({Diag::IntegerOverflow, plan.products[product].range}, row);
    if (call.store)
      call.store->evict();
  }
}

void StagedCall::storeColumns(std::size_t stage) {
  std::vector<ArrayView> outputs;
  for (const std::size_t product : plan.stages[stage].gives) {
    columns[product] = allocateColumn();
    outputs.push_back(columnOf(product));
  }
  forEachPiece(stage, outputs, mapArrays);
  for (const std::size_t product : plan.stages[stage].gives)
    if (plan.products[product].isSummed)
      accumulate(product);
}

void StagedCall::runEarlyStages() {
  for (std::size_t stage = 0; stage < lastStage; ++stage) {
    const Use use = plan.stages[stage].use;
    if (use == Use::Columns) {
      storeColumns(stage);
      continue;
    }
    const std::vector<Value> values =
        reduceStage(stage, use == Use::Sums ? Reduction::Sum : Reduction::Min)
            .finish(job.program.module.wraps);
    for (std::size_t i = 0; i < values.size(); ++i)
      totals[plan.stages[stage].gives[i]] = values[i];
  }
}

/// Where an output is an input, its earlier rows would be gone before a shift has read them.
void StagedCall::protectShiftedInputs() {
  for (const Feed &feed : plan.stages.back().feeds) {
    if (feed.kind != Kind::Input || isScalar(inputs[feed.index]))
      continue;
    ArrayView &input = inputs[feed.index].array;
    auto clobbers = [&](const ArrayView &output) {
      return overlapOf(Footprint(output), Footprint(input)) != Overlap::None;
    };
    if (std::ranges::none_of(call.outputs, clobbers))
      continue;
    auto *copy = reinterpret_cast<char *>(allocateColumn());
    copierOf(input.element, input.element)(copy, cellStride, input.data, input.stride(0), rows);
    input = {copy, input.element, {&rows, 1}, {&cellStride, 1}};
  }
}

StagedCall::Reach StagedCall::reachOf(const Feed &feed) const {
  const auto count = static_cast<std::ptrdiff_t>(rows);
  Reach reach{0, count};
  for (auto [distance, product] : feed.shifts) {
    if (product) {
      distance = totals[*product].asInt();
      if (const std::int64_t greatest = ~totals[*product + 1].asInt(); greatest != distance)
        throwError(job.program.input->source, plan.products[*product].range, Diag::ShiftVaries,
                   {distance, greatest});
    }
    reach.distance += std::clamp<std::int64_t>(distance, -count, count);
    reach.first = std::clamp(reach.distance, reach.first, count);
    reach.end = std::clamp<std::ptrdiff_t>(count + reach.distance, 0, reach.end);
  }
  return reach;
}

/// The first row of each piece, and then the number of rows.
std::vector<std::size_t> StagedCall::findCuts(const RowPlan::Stage &stage) const {
  std::vector<std::size_t> cuts{0, rows};
  bool needsWindows = call.store != nullptr;
  for (const Feed &feed : stage.feeds) {
    const Reach reach = reachOf(feed);
    cuts.insert(cuts.end(),
                {static_cast<std::size_t>(reach.first), static_cast<std::size_t>(reach.end)});
    needsWindows |= feed.kind == Kind::RowInPiece;
  }
  const std::size_t width = job.ports.size() + stage.feeds.size() + stage.gives.size() + 1;
  const std::size_t window =
      std::clamp<std::size_t>(cellsInAWindow / width, 1024, mostRowsInAWindow);
  for (std::size_t row = window; needsWindows && row < rows; row += window)
    cuts.push_back(row);
  std::ranges::sort(cuts);
  cuts.erase(std::ranges::unique(cuts).begin(), cuts.end());
  return cuts;
}

/// So many rows of an array of at most one dimension.
static ArrayView rowsOf(ArrayView array, std::ptrdiff_t first, std::span<const std::size_t> shape) {
  if (array.stride(0) == 0 && shape[0] != 1)
    return {array.data, array.element};
  static constexpr std::ptrdiff_t anyStride = 0;
  return {array.data + first * array.stride(0), array.element, shape,
          array.shape.empty() ? std::span(&anyStride, 1) : array.strides};
}

Operand StagedCall::operandFor(const Feed &feed, std::size_t first,
                               std::span<const std::size_t> shape) {
  switch (feed.kind) {
  case Kind::Total: return {{}, totals[feed.index]};
  case Kind::RowCount: return {{}, static_cast<double>(rows)};
  case Kind::FirstRow: return {{}, first};
  case Kind::RowInPiece: {
    static constexpr std::ptrdiff_t stride = sizeof(std::int32_t);
    if (rowsInPiece.size() < shape[0]) {
      rowsInPiece.resize(shape[0]);
      std::iota(rowsInPiece.begin(), rowsInPiece.end(), 0);
    }
    return {{reinterpret_cast<char *>(rowsInPiece.data()), Element::Int32, shape, {&stride, 1}}};
  }
  case Kind::Column:
  case Kind::Input: break;
  }
  const Reach reach = reachOf(feed);
  const auto row = static_cast<std::ptrdiff_t>(first);
  if (row < reach.first || row >= reach.end)
    return {{}, NAN};
  const Operand whole =
      feed.kind == Kind::Input ? inputs[feed.index] : Operand{columnOf(feed.index)};
  return whole.scalar ? whole : Operand{rowsOf(whole.array, row - reach.distance, shape)};
}

/// `shape` is the call's own, or has one dimension, or has none for a stage that reads no rows.
void StagedCall::runPiece(std::size_t stage, std::size_t first, std::span<const std::size_t> shape,
                          std::span<const ArrayView> outputs, const Action &action) {
  const bool isCut = shape.size() == 1 && shape.data() != call.shape.data();
  auto cut = [&](const ArrayView &array) {
    return isCut ? rowsOf(array, static_cast<std::ptrdiff_t>(first), shape) : array;
  };
  std::vector<Operand> operands;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i].scalar)
      operands.push_back(inputs[i]);
    else
      operands.push_back(plan.stages[stage].readsInput[i] ? Operand{cut(inputs[i].array)}
                                                          : Operand{{}, 0});
  }
  for (const Feed &feed : plan.stages[stage].feeds)
    operands.push_back(operandFor(feed, first, shape));
  std::vector<ArrayView> views(outputs.size());
  std::ranges::transform(outputs, views.begin(), cut);
  action({*stages.executables[stage], operands, views, shape, call.threads, nullptr, first});
}

void StagedCall::forEachPiece(std::size_t stage, std::span<const ArrayView> outputs,
                              const Action &action) {
  if (!plan.orderedAt && !call.store)
    return runPiece(stage, 0, call.shape, outputs, action);
  const std::vector<std::size_t> cuts = findCuts(plan.stages[stage]);
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const std::size_t count = cuts[i] - cuts[i - 1];
    runPiece(stage, cuts[i - 1], {&count, 1}, outputs, action);
    if (call.store)
      call.store->evict();
    if (const auto &poll = job.program.options().poll)
      poll();
  }
}

Totals StagedCall::reduceStage(std::size_t stage, Reduction reduction) {
  Totals all(reduction, stages.executables[stage]->program.results);
  auto add = [&](const Call &piece) { all.add(reduceColumns(piece, reduction)); };
  const bool countsRows = reduction == Reduction::Sum || reduction == Reduction::Product;
  if (rows != 0 && !countsRows && runsOnce(stages, stage, inputs))
    runPiece(stage, 0, {}, {}, add);
  else if (rows != 0)
    forEachPiece(stage, {}, add);
  return all;
}

void StagedCall::map() {
  runEarlyStages();
  protectShiftedInputs();
  forEachPiece(lastStage, call.outputs, mapArrays);
}

void StagedCall::summarize(std::span<const ArrayView> outputs) {
  runEarlyStages();
  runPiece(lastStage, 0, {}, outputs, mapArrays);
}

Totals StagedCall::reduce() {
  if (rows != 0)
    runEarlyStages();
  return reduceStage(lastStage, job.reduction.value_or(Reduction::Sum));
}

void StagedCall::reduce(std::span<const bool> isReduced) {
  const Reduction reduction = job.reduction.value_or(Reduction::Sum);
  if (std::ranges::count(isReduced, false) == 0) {
    const std::vector<Value> values = reduce().finish(job.program.module.wraps);
    for (std::size_t i = 0; i < values.size(); ++i)
      writeValue(call.outputs[i].data, call.outputs[i].element, values[i]);
    return;
  }
  if (plan.orderedAt)
    throwError(job.program.input->source, *plan.orderedAt, Diag::RowsNeedOrder,
               {"along which it is reduced"});
  if (rows != 0)
    runEarlyStages();
  runPiece(lastStage, 0, call.shape, call.outputs,
           [&](const Call &piece) { reduceArrays(piece, reduction, isReduced); });
}

} // namespace rpn
