#include "Table/TableProgram.h"

#include "Engine/Warnings.h"
#include "Table/DecimalMark.h"

namespace rpn {

static Options optionsOfFilter(Options options) {
  options.params.clear();
  options.gradients.clear();
  options.fileName = "<where>";
  options.syntax = options.syntax == Syntax::MuParser ? options.syntax : Syntax::Auto;
  return options;
}

static std::vector<std::string> conditionsOf(const TableOptions &table) {
  std::vector<std::string> conditions = table.moreConditions;
  conditions.insert(conditions.begin(), table.where);
  std::erase(conditions, "");
  return conditions;
}

static std::vector<std::string> guessColumnNames(std::string_view text, const Options &options,
                                                 const TableOptions &table) {
  std::vector<std::string> names = BoundFormula::guessColumnNames(text, options, table);
  for (const std::string &condition : conditionsOf(table))
    for (std::string &name :
         BoundFormula::guessColumnNames(condition, optionsOfFilter(options), table))
      if (std::ranges::count(names, name) == 0)
        names.push_back(std::move(name));
  return names;
}

TableProgram::TableProgram(std::string_view text, const Options &options, const TableOptions &table,
                           const TextStream &stream)
    : table(table), header(stream, table, guessColumnNames(text, options, table)),
      formula(text, options, header), reductions(table.moreReductions) {
  if (table.reduction)
    reductions.insert(reductions.begin(), *table.reduction);
  for (const std::string &where : conditionsOf(table)) {
    const PreparedProgram &condition =
        filters.emplace_back(where, optionsOfFilter(options), header).prepared();
    if (filters.back().resultPorts() != 1)
      throwError(condition.input->source, condition.module.main().results.back().range,
                 Diag::BadCondition);
  }
  checkGivenNames();
  bindColumns();
  if (formula.ignoresColumns()) {
    const PreparedProgram &program = formula.prepared();
    const Diagnostic warning =
        makeDiagnostic(program.input->source, program.module.main().results[0].range,
                       Diag::NoColumnUsed, {quote(table.fileName)});
    reportWarnings(options, {&warning, 1});
  }
}

void TableProgram::checkGivenNames() const {
  for (const auto &given : table.values) {
    const std::string &name = given.first;
    auto takes = [&](const PreparedProgram &each) {
      return std::ranges::count(each.params, name, &Variable::name) != 0;
    };
    if (!anyFormula(takes))
      throwError(Diag::UnknownName, {quote(name)});
    if (const auto column = std::ranges::find(header.names, name); column != header.names.end())
      throw header.errorAt(column - header.names.begin(), Diag::ValueAndColumn, {quote(name)});
  }
}

void TableProgram::bindColumns() {
  formula.bind(columns);
  for (BoundFormula &filter : filters)
    filter.bind(columns);
  std::vector<std::size_t> positions;
  positions.reserve(columns.size());
  for (const ColumnParam &column : columns)
    positions.push_back(column.position);
  const DecimalMark found = findDecimalMark(header, positions);
  decimalMark = found.mark;
  for (ColumnParam &column : columns) {
    column.format.decimalMark = found.mark;
    column.format.groupsAreSettled = found.groupsAreSettled[column.position];
    rowWidth += portCountOf(column.format.type);
  }
}

} // namespace rpn
