// The formula is parsed twice. Its parameters' names are needed to find the table's header, and the
// header then tells which column names hide built-ins.
#include "Table/BoundFormula.h"

#include "Array/Arguments.h"
#include "Array/Columns.h"
#include "Array/Elements.h"
#include "Engine/Warnings.h"
#include "IR/Parts.h"
#include "IR/Restrictions.h"
#include "Passes/PassRunner.h"
#include "rpn/detail/Arrays.h"

namespace rpn {

static std::vector<std::string> columnNames(const Module &module, const TableOptions &table) {
  std::vector<std::string> names;
  for (const Port &param : wholePorts(module.main().params))
    if (std::string name(module.names[param.name]); !table.values.contains(name))
      names.push_back(std::move(name));
  return names;
}

/// The options for an extra parse, whose phases and passes are not reported to the host.
static Options muted(Options options) {
  options.onPhase = nullptr;
  options.onPass = nullptr;
  return options;
}

std::vector<std::string> BoundFormula::guessColumnNames(std::string_view text, Options options,
                                                        const TableOptions &table) {
  try {
    return columnNames(readModule(Input(text, muted(std::move(options)))), table);
  } catch (const Error &) {
    // The text may yet be valid if a column is named like a built-in. If not, the second parse
    // fails.
    return {};
  }
}

BoundFormula::BoundFormula(std::string_view text, const Options &options, const Header &header)
    : header(header), input(std::make_shared<Input>(text, options)) {
  const std::map<std::string, Value> &given = header.options.values;
  input->surroundings.hidingNames = header.names;
  for (const auto &[name, value] : given)
    input->surroundings.givenNames.push_back(name);
  Module module = readModuleAndWarn(*input);
  // Check this now, because passes may remove the last use of a column.
  usesColumn = std::ranges::any_of(module.main().nodes, [&](const Node &node) {
    return node.op == Op::Param &&
           !given.contains(std::string(module.names[module.main().params[node.index()].name]));
  });
  executable = std::make_unique<Executable>(input, std::move(module));
  if (prepared().results.empty())
    throwError(Diag::CallResultCount, {countOf(0, "result"), "at least one"});
  checkFitsRows(prepared().module, input->source);
  for (const Variable &param : prepared().params)
    if (isArray(param.type) && !given.contains(param.name))
      throwError(Diag::ArrayFromColumn, {quote(param.name), quote(param.name + "=1,2,3")});
}

void BoundFormula::bind(std::vector<ColumnParam> &columns) {
  for (const ColumnParam &earlier : columns)
    firstPort += portCountOf(earlier.format.type);
  const std::vector<std::size_t> positions =
      header.bind(columnNames(prepared().module, header.options));
  for (auto position = positions.begin(); const Variable &param : prepared().params) {
    const auto given = header.options.values.find(param.name);
    const bool isColumn = given == header.options.values.end();
    const std::uint64_t bit = isColumn ? GapBits::bitOf(columns.size()) : 0;
    gapBits.ofPort.insert(gapBits.ofPort.end(), isComplex(param.type) ? 2 : 1, bit);
    gapBits.ofInts |= param.type == ValueType::Int ? bit : 0;
    values.push_back(isColumn ? std::nullopt
                              : std::optional(convertGiven(values.size(), given->second)));
    if (isColumn)
      columns.push_back({param.name, *position++, {param.type}});
  }
}

/// A formula needs no column if it counts the rows (a sum of 1), spans them (to number them, say),
/// or gets its values from an impure host function.
bool BoundFormula::ignoresColumns() const {
  const Function &main = prepared().module.main();
  const Node &last = main.nodes.back();
  const bool isOne =
      last.op == Op::Return && main.nodes[main.operands(last).front()] == Node::ofInt(1);
  return !usesColumn && !(isOne && header.options.reduction == Reduction::Sum) &&
         !prepared().spansRows &&
         std::ranges::none_of(prepared().host.externs, [](const HostFunction *function) {
           return function && function->purity != Purity::Pure;
         });
}

const ModuleUses &BoundFormula::uses() const {
  return lazyUses.get([&] {
    Input again(input->source.text(), muted(input->options));
    again.surroundings = input->surroundings;
    Module module = readModule(again);
    runPasses(pipeline::expand, module, {again.source, again.options});
    return findColumnUses(module, gapBits);
  });
}

Value BoundFormula::arrayOfOne(const Value &number) {
  const Type wide = wideTypeOf(typeOf(number.type()));
  const std::span cells = arena.make<Cell>(cellsOf(wide));
  writeCells(number, wide, cells.data());
  return detail::arrayOfType(publicType(arrayOf(wide)), cells.data(), 1);
}

Value BoundFormula::convertGiven(std::size_t position, Value given) {
  const Variable &param = prepared().params[position];
  // A command line cannot tell a number from a list of one.
  if (isArray(param.type))
    return arrayArgument(param, given.isArray() ? given : arrayOfOne(given), arena);
  checkArgument(param, given.type());
  if (isRounded(given, param))
    warnOfRounding(prepared(), position, given.asInt());
  return convertValue(given, param.type);
}

void BoundFormula::withCall(InputRows rows, std::size_t first, std::size_t count, Cell *results,
                            bool skipsGaps, const std::function<void(Call)> &action) const {
  auto at = [](Cell *cells, std::size_t offset) { return cells ? cells + offset : nullptr; };
  const auto stride = static_cast<std::ptrdiff_t>(rows.width * sizeof(Cell));
  std::vector<Column> inputs;
  for (std::size_t port = firstPort; const Variable &param : prepared().params) {
    if (const std::optional<Value> &given = values[inputs.size()]) {
      inputs.emplace_back(*given);
      continue;
    }
    inputs.emplace_back(at(rows.cells, first * rows.width + port), count, stride,
                        wideElementOf(param.type));
    port += portCountOf(param.type);
  }
  if (skipsGaps)
    inputs.emplace_back(&rows.gapsOf(first), count, stride);
  std::vector<OutColumn> outputs;
  for (std::size_t offset = 0; const Variable &result : prepared().results) {
    const std::size_t width = portCountOf(result.type);
    outputs.emplace_back(at(results, offset + first * width), count, width * sizeof(Cell),
                         wideElementOf(result.type));
    offset += rows.count * width;
  }
  auto compileForGaps = [&] {
    auto amended = std::make_shared<Input>(input->source.text(), input->options);
    amended->surroundings = input->surroundings;
    amended->gapBits = gapBits;
    return std::make_unique<Executable>(amended, readModule(*amended));
  };
  action(ColumnCall(skipsGaps ? *skippingGaps.get(compileForGaps) : *executable, inputs, outputs,
                    {1, count}, false)
             .call);
}

} // namespace rpn
