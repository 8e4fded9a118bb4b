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

Summary::Summary(std::span<const Reduction> reductions, std::span<const Variable> results)
    : reductions(reductions), results(results) {
  for (const Reduction reduction : reductions)
    for (const Variable &result : results)
      totals.emplace_back(reduction, std::span(&result, 1));
}

Summary::Summary(std::span<const Reduction> reductions, const Outputs &outputs)
    : Summary(reductions, outputs.variables) {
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
    for (std::size_t i = result; i < totals.size(); i += results.size()) {
      totals[i].addRows({present.data(), rows}, 0, count, count < foldLanes);
      totals[i].rows = count;
    }
  }
}

void Summary::add(const Summary &later) {
  for (std::size_t result = 0; result < later.totals.size(); ++result)
    totals[result].add(later.totals[result]);
  rows += later.rows;
}

static std::string nameOf(Reduction reduction) {
  switch (reduction) {
  case Reduction::Sum: return "sum";
  case Reduction::Min: return "min";
  case Reduction::Max: return "max";
  case Reduction::Mean: return "mean";
  case Reduction::Product: break;
  }
  return "product";
}

std::string Summary::text(TotalChecks checks) const {
  std::string text;
  for (std::size_t i = 0; i < totals.size(); ++i) {
    const std::string &result = results[i % results.size()].name;
    const std::string label =
        reductions.size() == 1
            ? result
            : nameOf(reductions[i / results.size()]) + (result.empty() ? "" : '(' + result + ')');
    text += (label.empty() ? "" : label + " = ") + totals[i].finish(checks)[0].toString() + '\n';
  }
  return text;
}

std::optional<Diagnostic> Summary::note() const {
  std::string counts;
  for (std::size_t i = 0; rows != 0 && i < results.size(); ++i)
    if (totals[i].rows != rows)
      counts += (counts.empty() ? "" : ", ") + std::to_string(rows - totals[i].rows) + " of " +
                std::to_string(rows) + " rows" +
                (results.size() == 1 ? "" : " for " + quote(results[i].name));
  if (counts.empty())
    return std::nullopt;
  const bool hasNone = std::ranges::count(totals, 0, &Totals::rows) != 0;
  return makeDiagnostic(hasNone ? Diag::AllRowsLeftOut : Diag::RowsLeftOut, {counts});
}

} // namespace rpn
