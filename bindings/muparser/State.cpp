#include "State.h"

#include "HostDialect.h"

namespace mu::detail {

template <bool HasCallbacks, std::size_t... I>
static double evaluateDirectly(State &state) {
  [[maybe_unused]] double *const *inputs = state.inputs.data();
  const double result = (*state.program)(*inputs[I]...);
  if constexpr (HasCallbacks)
    state.callbacks.throwIfFailed();
  return result;
}

/// For each count of parameters that machine code takes one by one.
template <bool HasCallbacks>
static constexpr auto directEvaluators = []<std::size_t... Count>(std::index_sequence<Count...>) {
  auto evaluatorOf = []<std::size_t... I>(std::index_sequence<I...>) {
    return evaluateDirectly<HasCallbacks, I...>;
  };
  return std::array{evaluatorOf(std::make_index_sequence<Count>())...};
}(std::make_index_sequence<17>());

static double evaluateInGeneral(State &state) { return state.evaluateAll(); }

State::State(Evaluator &entry, Definitions definitions)
    : definitions(std::move(definitions)), entry(entry) {
  change();
}

Definitions &State::change() {
  isCurrent = false;
  entry = evaluateInGeneral;
  return definitions;
}

void State::prepare() {
  if (isCurrent)
    return;
  program.reset();
  callbacks.clear();
  HostDialect dialect(definitions, callbacks, false);
  program = dialect.compile();
  inputs.clear();
  for (const rpn::Variable &param : program->params())
    inputs.push_back(dialect.usedVariables.at(param.name));
  assigned.clear();
  for (const std::string &name : dialect.assignedVariables)
    assigned.push_back(dialect.usedVariables.at(name));
  arguments.resize(inputs.size());
  results.resize(program->results().size());
  resultCount = results.size() - assigned.size();
  const auto &direct = callbacks.areUsed() ? directEvaluators<true> : directEvaluators<false>;
  if (results.size() == 1 && inputs.size() < direct.size())
    entry = direct[inputs.size()];
  isCurrent = true;
}

double State::evaluateAll(std::size_t row) {
  prepare();
  for (std::size_t i = 0; i < inputs.size(); ++i)
    arguments[i] = inputs[i][row];
  rpn::muparser::run(*program, arguments.data(), results.data());
  callbacks.throwIfFailed();
  for (std::size_t i = 0; i < assigned.size(); ++i)
    assigned[i][row] = results[resultCount + i];
  return results[resultCount - 1];
}

/// A kernel calls no host, and reads many rows before it writes the first.
bool State::fitsKernel(const double *lastResults, std::size_t count) const {
  constexpr std::size_t fewestRows = 64;
  auto clash = [&](const double *a, const double *b) {
    return std::less()(a, b + count) && std::less()(b, a + count);
  };
  std::vector<const double *> outputs(assigned.begin(), assigned.end());
  outputs.push_back(lastResults);
  for (const double *const &output : outputs) {
    for (const double *input : inputs)
      if (input != output && clash(input, output))
        return false;
    for (const double *const &other : outputs)
      if (&other != &output && clash(other, output))
        return false;
  }
  return count >= fewestRows && !callbacks.areUsed();
}

void State::evaluateRows(double *lastResults, std::size_t count) {
  prepare();
  if (!fitsKernel(lastResults, count)) {
    const std::unique_ptr<int, void (*)(int *)> reset(&callbacks.row, [](int *row) { *row = 0; });
    for (; std::cmp_less(callbacks.row, count); ++callbacks.row)
      lastResults[callbacks.row] = evaluateAll(callbacks.row);
    return;
  }
  // The results before the last are thrown away, so they need room for only some rows at a time.
  const std::size_t window =
      resultCount == 1 ? count
                       : std::min(count, std::max<std::size_t>(64, (1 << 18) / resultCount));
  std::vector<double> unwanted((resultCount - 1) * window);
  for (std::size_t first = 0; first < count; first += window) {
    const std::size_t rows = std::min(window, count - first);
    std::vector<rpn::Column> columns;
    std::vector<rpn::OutColumn> outputs;
    columns.reserve(inputs.size());
    for (const double *input : inputs)
      columns.emplace_back(input + first, rows);
    for (std::size_t i = 0; i + 1 < resultCount; ++i)
      outputs.emplace_back(&unwanted[i * window], rows);
    outputs.emplace_back(lastResults + first, rows);
    for (double *variable : assigned)
      outputs.emplace_back(variable + first, rows);
    program->map(std::span<const rpn::Column>(columns), std::span<const rpn::OutColumn>(outputs));
  }
}

} // namespace mu::detail
