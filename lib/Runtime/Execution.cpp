#include "Runtime/Execution.h"

#include "Basic/SmallBuffer.h"
#include "IR/Parts.h"

#include <cstdio>

namespace rpn {

static_assert(sizeof(Cell) == sizeof(rpn_cell));

rpn_span *newSpan(rpn_context *context, std::int64_t length, std::uint64_t size, const void *fill) {
  return rpn_new_array(context, length, size, fill) ? &context->newest_array->span : nullptr;
}

rpn_span *keepSpan(rpn_context *context, const rpn_span *array) {
  return rpn_keep(context, array->elements);
}

void releaseSpan(rpn_context *context, const rpn_span *array) {
  rpn_release(context, array->elements);
}

std::exception_ptr &lastPointerError() {
  static thread_local std::exception_ptr error;
  return error;
}

void Execution::enter(rpn_entry *entry, const Cell *arguments, Cell *results) {
  if (rpn_guard(this, entry, reinterpret_cast<const rpn_cell *>(arguments),
                reinterpret_cast<rpn_cell *>(results)) == 0)
    throwFailure();
}

void Execution::throwFailure(std::optional<std::size_t> failedRow) {
  if (isThreadEnding)
    throw;
  try {
    if (!site && pending)
      std::rethrow_exception(pending);
    if (!site)
      throwError(Diag::OutOfMemory);
    raise(Site::unpack(reinterpret_cast<std::uintptr_t>(site)), operands[0], operands[1]);
  } catch (const Error &error) {
    if (!failedRow)
      throw;
    std::vector<Diagnostic> diagnostics(error.diagnostics().begin(), error.diagnostics().end());
    diagnostics.front().row = failedRow;
    diagnostics.push_back(makeDiagnostic(Diag::InRow, {*failedRow}));
    throw Error(std::move(diagnostics));
  }
}

void Execution::raise(Site where, std::int64_t a, std::int64_t b) const {
  throwError(host.source, where.range, where.fault, {a, b});
}

void Execution::raiseInRow(Site where, std::size_t failedRow) {
  site = reinterpret_cast<const void *>(where.packed()); // NOLINT(performance-no-int-to-ptr)
  throwFailure(failedRow);
}

void Execution::refuel(Site where) {
  constexpr std::uint64_t portion = 1 << 16;
  const std::uint64_t limit = host.options.limits.steps;
  if (limit != 0 && stepsGranted == limit)
    raise(where, static_cast<std::int64_t>(limit));
  if (stepsGranted != 0 && *poll)
    (*poll)();
  const std::uint64_t granted = limit == 0 ? portion : std::min(portion, limit - stepsGranted);
  stepsGranted += granted;
  // The step that ran out of fuel uses the first of the new portion.
  fuel = static_cast<std::int64_t>(granted) - 1;
}

void Execution::reportWork(bool isUrgent) {
  if (!takeover)
    return;
  takeover->report(unreportedWork(), isUrgent);
  work_left = Takeover::portion;
}

void Execution::print(std::string_view item, char end) {
  line += item;
  line += end;
  if (end != '\n')
    return;
  const bool isNew = !takeover || takeover->isNewLine();
  if (isNew && host.options.print)
    host.options.print(line);
  else if (isNew)
    (void)std::fwrite(line.data(), 1, line.size(), stdout);
  line.clear();
}

void Execution::callExtern(FunctionId id, const Cell *arguments, Cell *results) const {
  const std::span cells(results, host.module.functions[id].results.size());
  if (takeover && takeover->replay(cells))
    return;
  callHost(id, arguments, results);
  if (takeover)
    takeover->record(cells);
}

void Execution::callHost(FunctionId id, const Cell *arguments, Cell *results) const {
  const Function &declared = host.module.functions[id];
  if (declared.kind == Function::Kind::Native) {
    results->f =
        declared.native.call(declared.native.data, reinterpret_cast<const double *>(arguments));
    return;
  }
  SmallBuffer<Value, 8> values(declared.params.size());
  std::size_t count = 0;
  for (std::size_t i = 0; i < declared.params.size(); ++i)
    if (declared.params[i].part != Port::Part::Imaginary)
      values.data()[count++] = readCells(arguments + i, wholeTypeOf(declared.params[i]));
  writeCells(host.externs[id]->callback({values.data(), count}), wholeTypeOf(declared.results[0]),
             results);
}

} // namespace rpn
