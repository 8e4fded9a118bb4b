#include "State.h"

#include "HostDialect.h"

namespace rpn_muparser {

template <bool HasCallbacks, std::size_t... I>
static double evaluateDirectly(State &state) {
  [[maybe_unused]] double *const *inputs = state.inputs.data();
  const double result = (*state.program)(*inputs[I]...);
  if constexpr (HasCallbacks)
    state.callbacks.throwIfFailed();
  return result;
}

/// The instances of evaluateDirectly(), indexed by the number of parameters, up to the most that
/// machine code takes as separate arguments.
template <bool HasCallbacks>
static constexpr auto directEvaluators = []<std::size_t... Count>(std::index_sequence<Count...>) {
  auto evaluatorOf = []<std::size_t... I>(std::index_sequence<I...>) {
    return evaluateDirectly<HasCallbacks, I...>;
  };
  return std::array{evaluatorOf(std::make_index_sequence<Count>())...};
}(std::make_index_sequence<17>());

static double evaluateInGeneral(State &state) { return state.evaluateAll(); }

State::State(mu::ParserBase &parser, Definitions definitions)
    : definitions(std::move(definitions)), parser(parser) {
  change();
}

Definitions &State::change() {
  isCurrent = false;
  isFirstEvaluation = true;
  parser.evaluate = evaluateInGeneral;
  return definitions;
}

/// Calls OnDetectVar(). muparser lets that hook rewrite the formula while it is parsed. We cannot,
/// and ignoring the change would evaluate the wrong formula, so it is an error.
void State::tellOfVariable(int begin, int end) {
  const std::size_t size = definitions.formula.size();
  std::pair range(begin, end);
  const string_type name = definitions.formula.substr(begin, end - begin);
  parser.OnDetectVar(&definitions.formula, range.first, range.second);
  if (range != std::pair(begin, end) || definitions.formula.size() != size ||
      definitions.formula.compare(begin, name.size(), name) != 0)
    throw mu::ParserError(
        _T("OnDetectVar may not change the formula at $TOK$; change it before SetExpr."), begin,
        name);
}

HostDialect State::makeDialect(Callbacks &target, bool allowsUndefined) {
  return {definitions, marks(), target, [this](int begin, int end) { tellOfVariable(begin, end); },
          allowsUndefined};
}

void State::prepare() {
  if (isCurrent)
    return;
  program.reset();
  callbacks.clear();
  HostDialect dialect = makeDialect(callbacks, false);
  program = dialect.compile();
  inputs.clear();
  for (const rpn::Variable &param : program->params())
    inputs.push_back(dialect.addressOf(param.name));
  assigned.clear();
  for (const std::string &name : dialect.assignedVariables)
    assigned.push_back(dialect.addressOf(name));
  arguments.resize(inputs.size());
  results.resize(program->results().size());
  resultCount = results.size() - assigned.size();
  hasFoldedCallback = dialect.hasFoldedCallback;
  isCurrent = true;
}

const mu::varmap_type &State::findUsedVariables() {
  Callbacks unused;
  HostDialect dialect = makeDialect(unused, true);
  const rpn::Program read = dialect.compile();
  if (!isCurrent)
    resultCount = read.results().size() - dialect.assignedVariables.size();
  isCurrent &= !hasFoldedCallback;
  isFirstEvaluation = true;
  parser.evaluate = evaluateInGeneral;
  // A host may call this once for begin() and again for end(), so keep the iterators valid.
  if (usedVariables != dialect.usedVariables)
    usedVariables = dialect.usedVariables;
  return usedVariables;
}

double State::evaluateAll() {
  if (!isFirstEvaluation)
    return evaluateRow(0);
  try {
    prepare();
    isFirstEvaluation = false;
    const auto &direct = callbacks.areUsed() ? directEvaluators<true> : directEvaluators<false>;
    if (results.size() == 1 && inputs.size() < direct.size())
      parser.evaluate = direct[inputs.size()];
    return evaluateRow(0);
  } catch (mu::ParserError &error) {
    error.SetFormula(definitions.formula);
    throw;
  }
}

double State::evaluateRow(std::size_t row) {
  for (std::size_t i = 0; i < inputs.size(); ++i)
    arguments[i] = inputs[i][row];
  rpn::muparser::run(*program, arguments.data(), results.data());
  callbacks.throwIfFailed();
  for (std::size_t i = 0; i < assigned.size(); ++i)
    assigned[i][row] = results[results.size() - assigned.size() + i];
  return results[results.size() - assigned.size() - 1];
}

/// Whether bulk mode can use Program::map(). A kernel cannot call the host. It also reads many rows
/// before it writes the first, so an output must not overlap another output, or part of an input.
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
  if (hasFoldedCallback)
    change();
  prepare();
  if (!fitsKernel(lastResults, count)) {
    const std::unique_ptr<Callbacks, void (*)(Callbacks *)> reset(
        &callbacks, [](Callbacks *moved) { moved->moveTo(0); });
    for (int row = 0; std::cmp_less(row, count); ++row) {
      callbacks.moveTo(row);
      lastResults[row] = evaluateRow(row);
    }
    return;
  }
  // Only the last result is wanted. The others go to a buffer that holds some rows at a time.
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

} // namespace rpn_muparser
