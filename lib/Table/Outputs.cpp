#include "Table/Outputs.h"

#include "Array/Ports.h"

#include <cmath>

namespace rpn {

Outputs::Outputs(const BoundFormula &formula, std::vector<Cell> results, InputRows rows,
                 std::size_t first, bool hasGaps)
    : variables(formula.prepared().results), cells(std::move(results)),
      count(cells.size() / formula.resultPorts()) {
  if (!hasGaps)
    return;
  missing.resize(variables.size() * count);
  auto lacks = [&](std::size_t row, std::uint64_t columns) {
    return row < rows.count && (static_cast<std::uint64_t>(rows.gapsOf(row)) & columns) != 0;
  };
  for (std::size_t result = 0, port = 0; result < variables.size();
       port += portCountOf(variables[result++].type)) {
    const std::size_t width = portCountOf(variables[result].type);
    for (std::size_t part = 0; part < width; ++part) {
      const ColumnUses &uses = formula.uses().ofResults[port + part];
      const std::uint64_t ints =
          (uses.contains(0) ? uses.at(0) & formula.gapBits.ofInts : 0) | InputRows::failed;
      for (std::size_t row = 0; row < count; ++row) {
        const bool isNaN = variables[result].type != ValueType::Int &&
                           std::isnan(cells[port * count + row * width + part].f);
        if (lacks(first + row, ints) || (isNaN && std::ranges::any_of(uses, [&](const auto &use) {
                                           return lacks(first + row - use.first, use.second);
                                         })))
          missing[result * count + row] = true;
      }
    }
  }
}

Summary::Summary(Reduction reduction, std::span<const Variable> results) : results(results) {
  for (const Variable &result : results)
    totals.emplace_back(reduction, std::span(&result, 1));
}

Summary::Summary(Reduction reduction, const Outputs &outputs)
    : Summary(reduction, outputs.variables) {
  rows = outputs.count;
  std::vector<Cell> present(2 * rows);
  const Cell *column = outputs.cells.data();
  for (std::size_t result = 0; result < results.size(); ++result) {
    const std::size_t width = portCountOf(results[result].type);
    std::size_t count = 0;
    for (std::size_t row = 0; row < rows; ++row, column += width) {
      for (std::size_t part = 0; part < width; ++part)
        present[part * rows + count] = column[part];
      count += outputs.isMissing(result, row) ? 0 : 1;
    }
    totals[result].addRows({present.data(), rows}, 0, count, count < foldLanes);
    totals[result].rows = count;
  }
}

void Summary::add(const Summary &later) {
  for (std::size_t result = 0; result < later.totals.size(); ++result)
    totals[result].add(later.totals[result]);
  rows += later.rows;
}

std::string Summary::text(TotalChecks checks) const {
  std::string text;
  for (std::size_t i = 0; i < results.size(); ++i)
    text += (results[i].name.empty() ? "" : results[i].name + " = ") +
            totals[i].finish(checks)[0].toString() + '\n';
  return text;
}

std::optional<Diagnostic> Summary::note() const {
  std::string counts;
  for (std::size_t i = 0; i < results.size(); ++i)
    if (totals[i].rows != rows)
      counts += (counts.empty() ? "" : ", ") + std::to_string(rows - totals[i].rows) + " of " +
                std::to_string(rows) + " rows" +
                (results.size() == 1 ? "" : " for " + quote(results[i].name));
  return counts.empty() ? std::nullopt : std::optional(makeDiagnostic(Diag::RowsLeftOut, {counts}));
}

} // namespace rpn
