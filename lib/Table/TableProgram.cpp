// The text is read twice, because the program's names tell which line is the header, and the header
// tells which names hide built-ins.
#include "Table/TableProgram.h"

#include "Array/Arguments.h"
#include "Engine/Values.h"
#include "Engine/Warnings.h"
#include "IR/Parts.h"
#include "IR/Restrictions.h"
#include "rpn/detail/Arrays.h"

namespace rpn {

static std::vector<std::string> columnNames(const Module &module, const TableOptions &table) {
  std::vector<std::string> names;
  for (const Port &param : wholePorts(module.main().params))
    if (std::string name(module.names[param.name]); !table.values.contains(name))
      names.push_back(std::move(name));
  return names;
}

/// The first reading, of which the host hears nothing.
static std::vector<std::string> guessColumnNames(std::string_view text, Options options,
                                                 const TableOptions &table) {
  options.onPhase = nullptr;
  options.onPass = nullptr;
  try {
    return columnNames(readModule(Input(text, std::move(options))), table);
  } catch (const Error &) {
    // It may yet be valid with a column named like a built-in. If not, the second reading fails.
    return {};
  }
}

static bool usesColumn(const Module &module, const TableOptions &table) {
  const Function &main = module.main();
  return std::ranges::any_of(main.nodes, [&](const Node &node) {
    return node.op == Op::Param &&
           !table.values.contains(std::string(module.names[main.params[node.index()].name]));
  });
}

/// Whether a formula has a reason to use no column: it counts or numbers the rows, or gets its
/// values from the host.
static bool mayIgnoreColumns(const PreparedProgram &program, const TableOptions &table) {
  const Function &main = program.module.main();
  const Node &last = main.nodes.back();
  const bool isOne =
      last.op == Op::Return && main.nodes[main.operands(last).front()] == Node::ofInt(1);
  return (isOne && table.reduction == Reduction::Sum) || program.spansRows ||
         std::ranges::any_of(program.host.externs, [](const HostFunction *function) {
           return function && function->purity != Purity::Pure;
         });
}

TableProgram::TableProgram(std::string_view text, const Options &options, const TableOptions &table,
                           const TextStream &stream)
    : table(table), header(stream, table, guessColumnNames(text, options, table)),
      values(table.values) {
  auto input = std::make_shared<Input>(text, options);
  input->surroundings.hidingNames = header.names;
  for (const auto &[name, value] : values)
    input->surroundings.givenNames.push_back(name);
  Module module = readModuleAndWarn(*input);
  // Asked now, because transforms may remove the last use of a column.
  const bool hasUse = usesColumn(module, table);
  executable = std::make_unique<Executable>(input, std::move(module));
  if (prepared().results.empty())
    throwError(Diag::CallResultCount, {countOf(0, "result"), "at least one"});

  checkFitsRows(prepared().module, input->source);
  checkGivenNames();
  bindColumns();
  if (!hasUse && !mayIgnoreColumns(prepared(), table)) {
    const Diagnostic warning =
        makeDiagnostic(input->source, prepared().module.main().results[0].range, Diag::NoColumnUsed,
                       {quote(table.fileName)});
    reportWarnings(options, {&warning, 1});
  }
  convertGivenValues();
}

void TableProgram::checkGivenNames() const {
  for (const Variable &param : prepared().params)
    if (isArray(param.type) && !values.contains(param.name))
      throwError(Diag::ArrayFromColumn, {quote(param.name), quote(param.name + "=1,2,3")});
  for (const auto &[name, value] : values) {
    if (std::ranges::count(prepared().params, name, &Variable::name) == 0)
      throwError(Diag::UnknownName, {quote(name)});
    if (const auto column = std::ranges::find(header.names, name); column != header.names.end())
      throw header.errorAt(column - header.names.begin(), Diag::ValueAndColumn, {quote(name)});
  }
}

void TableProgram::bindColumns() {
  const std::vector<std::size_t> positions = header.bind(columnNames(prepared().module, table));
  decimalMark = header.findDecimalMark(positions);
  for (const Variable &param : prepared().params) {
    if (values.contains(param.name))
      continue;
    columns.push_back({param, positions[columns.size()]});
    portsInARow += portCountOf(param.type);
  }
}

Value TableProgram::arrayOfOne(const Value &number) {
  const Type wide = wideTypeOf(typeOf(number.type()));
  const std::span cells = arena.make<Cell>(cellsOf(wide));
  writeCells(number, wide, cells.data());
  return detail::arrayOfType(publicType(arrayOf(wide)), cells.data(), 1);
}

void TableProgram::convertGivenValues() {
  const PreparedProgram &program = prepared();
  for (std::size_t i = 0; i < program.params.size(); ++i) {
    const Variable &param = program.params[i];
    const auto given = values.find(param.name);
    if (given == values.end())
      continue;
    if (isArray(param.type)) {
      // A command line cannot tell a number from a list of one.
      const Value array = given->second.isArray() ? given->second : arrayOfOne(given->second);
      given->second = arrayArgument(param, array, arena);
      continue;
    }
    checkArgument(param, given->second.type());
    if (isRounded(given->second, param))
      warnOfRounding(program, i, given->second.asInt());
    given->second = convertValue(given->second, param.type);
  }
}

} // namespace rpn
