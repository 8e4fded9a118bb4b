#include "Array/Reducer.h"

#include "Array/Ports.h"
#include "Array/ReductionRules.h"
#include "Runtime/Traps.h"

namespace rpn {

using rules::PartialResult;

static bool seeksExtreme(Reduction reduction) {
  return reduction == Reduction::Min || reduction == Reduction::Max;
}

void checkReduction(Reduction reduction, std::span<const Variable> results) {
  if (reduction < Reduction::Sum || reduction > Reduction::Product)
    throwError(Diag::BadOption, {"the reduction is unknown"});
  for (const Variable &result : results)
    if (seeksExtreme(reduction) && isComplex(result.type))
      throwError(Diag::ComplexExtreme, {quoteName(result)});
}

namespace {
/// A view of the totals of the ports that one rule reduces. `Stored` is Cell or const Cell.
template <class Rule, class Stored>
struct Targets {
  [[nodiscard]] PartialResult get(std::size_t target) const {
    return {cells[target], cells[count + target],
            Rule::ports == 2 ? cells[2 * count + target] : Cell{}};
  }
  void set(std::size_t target, PartialResult total) const {
    cells[target] = total.value;
    cells[count + target] = total.extra;
    if constexpr (Rule::ports == 2)
      cells[2 * count + target] = total.imaginary;
  }
  void addBlock(std::size_t target, PartialResult block) const {
    set(target, Rule::combineBlocks(get(target), block));
  }
  /// The partial result for row `index` of this rule's columns.
  [[nodiscard]] PartialResult rowOf(WideColumns columns, std::size_t index) const {
    const Cell *cell = columns.first + port * columns.apart + index;
    return Rule::lift({*cell, {}, Rule::ports == 2 ? cell[columns.apart] : Cell{}});
  }

  Stored *cells;
  std::size_t count;
  std::size_t port;
};
} // namespace

/// Calls `action` with the rule and the Targets of each result in turn. The two parts of a complex
/// sum count as separate results.
template <class Self, class Action>
void Totals::forEachRule(Self &totals, Action action) {
  std::size_t port = 0;
  auto apply = [&]<class Rule>(Rule rule) {
    auto *cells = totals.cells.data() + 2 * port * totals.targets;
    action(rule,
           Targets<Rule, std::remove_pointer_t<decltype(cells)>>{cells, totals.targets, port});
    port += Rule::ports;
  };
  using namespace rules;
  for (const Variable &result : totals.results) {
    const bool isInt = result.type == ValueType::Int;
    switch (totals.reduction) {
    case Reduction::Sum:
    case Reduction::Mean:
      for (std::size_t part = 0; part < portCountOf(result.type); ++part)
        isInt ? apply(IntSum()) : apply(FloatSum());
      break;
    case Reduction::Min: isInt ? apply(Extreme<Op::MinInt>()) : apply(Extreme<Op::Min>()); break;
    case Reduction::Max: isInt ? apply(Extreme<Op::MaxInt>()) : apply(Extreme<Op::Max>()); break;
    case Reduction::Product:
      isInt                    ? apply(IntProduct())
      : isComplex(result.type) ? apply(FloatProduct<true>())
                               : apply(FloatProduct<false>());
      break;
    }
  }
}

static std::size_t countPorts(std::span<const Variable> results) {
  std::size_t count = 0;
  for (const Variable &result : results)
    count += portCountOf(result.type);
  return count;
}

Totals::Totals(Reduction reduction, std::span<const Variable> results, std::size_t targets)
    : reduction(reduction), results(results), targets(targets),
      cells(2 * countPorts(results) * targets) {
  checkReduction(reduction, results);
  forEachRule(*this, [&]<class Rule>(Rule, auto own) {
    for (std::size_t target = 0; target < own.count; ++target)
      own.set(target, Rule::identity);
  });
}

void Totals::addPartialResults(WideColumns partials, std::size_t count, std::size_t targetStep,
                               std::size_t step) {
  forEachRule(*this, [=]<class Rule>(Rule, auto own) {
    const Cell *values = partials.first + own.port * partials.apart;
    auto at = [&](std::size_t i) {
      return PartialResult{values[i],
                           Rule::kernelGivesExtra ? values[mostPartialResults + i] : Cell{}};
    };
    // Only one of these two loop nests runs: the one whose inner loop reads consecutive cells, so
    // that the compiler may vectorise it.
    for (std::size_t i = 0; targetStep == 1 && i < count; ++i)
      for (std::size_t target = 0; target < own.count; ++target)
        own.addBlock(target, at(i * step + target));
    for (std::size_t target = 0; targetStep != 1 && target < own.count; ++target) {
      PartialResult total = own.get(target);
      for (std::size_t i = 0; i < count; ++i)
        total = Rule::combineBlocks(total, at(target * targetStep + i * step));
      own.set(target, total);
    }
  });
}

void Totals::addRows(WideColumns columns, std::size_t target, std::size_t count, bool isShortRun) {
  forEachRule(*this, [=]<class Rule>(Rule, auto own) {
    for (std::size_t first = 0; first < count; first += foldedRows) {
      const std::size_t end = std::min(count, first + foldedRows);
      if constexpr (Rule::foldsWholeVectors) {
        if ((end - first) % foldLanes == 0) {
          const Cell *rows = columns.first + own.port * columns.apart;
          own.addBlock(target, Rule::foldVectors({rows + first, rows + end}));
          continue;
        }
      }
      std::array<PartialResult, foldLanes> lanes;
      lanes.fill(Rule::identity);
      for (std::size_t row = first; row < end;) {
        const std::size_t taken = std::min(foldLanes, end - row);
        for (PartialResult &lane :
             std::span(lanes).subspan(isShortRun ? 0 : foldLanes - taken, taken))
          lane = Rule::combine(lane, own.rowOf(columns, row++));
      }
      for (std::size_t half = foldLanes / 2; half != 0; half /= 2)
        for (std::size_t lane = 0; lane < half; ++lane)
          lanes[lane] = Rule::combine(lanes[lane], lanes[lane + half]);
      own.addBlock(target, lanes[0]);
    }
  });
}

void Totals::addRuns(WideColumns columns, std::size_t firstTarget, std::size_t count,
                     std::size_t runs) {
  forEachRule(*this, [=]<class Rule>(Rule, auto own) {
    for (std::size_t row = 0; row < count; ++row) {
      PartialResult block = Rule::identity;
      for (std::size_t run = 0; run < runs; ++run)
        block = Rule::combine(block, own.rowOf(columns, run * count + row));
      own.addBlock(firstTarget + row, block);
    }
  });
}

void Totals::add(const Totals &later) {
  rows += later.rows;
  forEachRule(*this, [&]<class Rule>(Rule, auto own) {
    const Targets<Rule, const Cell> other{later.cells.data() + (own.cells - cells.data()), targets,
                                          own.port};
    for (std::size_t target = 0; target < targets; ++target)
      own.addBlock(target, other.get(target));
  });
}

void Totals::checkFinite(WideColumns columns) const {
  const Cell *column = columns.first;
  for (const Variable &result : results) {
    const Type type = portTypeOf(result.type);
    auto isFinite = [&](Cell total) {
      return std::isfinite(type == Type::Float32 ? static_cast<float>(total.f) : total.f);
    };
    for (std::size_t part = 0; part < portCountOf(result.type); ++part, column += columns.apart)
      if (type != Type::Int && !std::all_of(column, column + targets, isFinite))
        throwError(Diag::NotFinite);
  }
}

void Totals::finish(WideColumns columns, TotalChecks checks) const {
  const MaskedTraps maskedTraps;
  if (rows == 0 && seeksExtreme(reduction) && !results.empty())
    throwError(Diag::NothingToReduce);
  rules::Ending ending{std::nullopt, checks.wraps};
  if (reduction == Reduction::Mean)
    ending.divisor = static_cast<double>(rows);
  forEachRule(*this, [=]<class Rule>(Rule, auto own) {
    Cell *column = columns.first + own.port * columns.apart;
    for (std::size_t target = 0; target < own.count; ++target) {
      const PartialResult result = Rule::finish(own.get(target), ending);
      column[target] = result.value;
      if constexpr (Rule::ports == 2)
        column[columns.apart + target] = result.imaginary;
    }
  });
  if (checks.mustBeFinite && !seeksExtreme(reduction))
    checkFinite(columns);
}

std::vector<Value> Totals::finish(TotalChecks checks) const {
  const MaskedTraps maskedTraps;
  std::vector<Cell> wide(countPorts(results));
  finish({wide.data(), 1}, checks);
  std::vector<Value> values;
  values.reserve(results.size());
  const Cell *next = wide.data();
  for (const Variable &result : results) {
    if (result.type == ValueType::Int)
      values.push_back(reduction == Reduction::Mean ? Value(next->f) : Value(next->i));
    else
      values.push_back(convertValue(
          readCells(next, isComplex(result.type) ? Type::Complex : Type::Float), result.type));
    next += portCountOf(result.type);
  }
  return values;
}

} // namespace rpn
