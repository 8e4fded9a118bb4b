#include "Array/Reducer.h"

#include "Basic/Diagnostics.h"
#include "IR/Evaluate.h"

namespace rpn {

void CompensatedSum::add(double value) {
  const double total = sum + value;
  lost += std::fabs(sum) >= std::fabs(value) ? (sum - total) + value : (value - total) + sum;
  sum = total;
}

void CompensatedSum::add(const CompensatedSum &later) {
  add(later.sum);
  lost += later.lost;
}

double CompensatedSum::total() const { return std::isfinite(sum) ? sum + lost : sum; }

Reducer::Reducer(Reduction reduction, const Variable &result)
    : type(result.type), reduction(reduction) {
  if (seeksExtreme() && isComplex(type))
    throwError(Diag::ComplexExtreme, {quote(result.name.empty() ? "result" : result.name)});
}

template <Op Row, auto Member>
static Cell extremeOf(Cell best, std::span<const Cell> values) {
  for (const Cell value : values)
    best.*Member = evaluation::Meaning<Row, Type::Float>::of(best.*Member, value.*Member, 0);
  return best;
}

void Reducer::addToExtreme(std::span<const Cell> cells) {
  const bool isMin = reduction == Reduction::Min;
  const auto find =
      type == ValueType::Int
          ? (isMin ? extremeOf<Op::MinInt, &Cell::i> : extremeOf<Op::MaxInt, &Cell::i>)
          : (isMin ? extremeOf<Op::Min, &Cell::f> : extremeOf<Op::Max, &Cell::f>);
  if (!cells.empty())
    extreme = find(extreme.value_or(cells.front()), cells);
}

/// The odd cells of a complex column are its imaginary parts.
template <bool HasParts>
void Reducer::addToSums(std::span<const Cell> cells) {
  // Short runs are summed plainly, side by side, which is fast and loses next to nothing.
  constexpr std::size_t ways = 8;
  constexpr std::size_t run = 16 * ways;
  for (; cells.size() >= run; cells = cells.subspan(run)) {
    std::array<double, ways> part{};
    for (std::size_t i = 0; i < run; i += ways)
      for (std::size_t way = 0; way < ways; ++way)
        part[way] += cells[i + way].f;
    const double even = (part[0] + part[4]) + (part[2] + part[6]);
    const double odd = (part[1] + part[5]) + (part[3] + part[7]);
    real.add(HasParts ? even : even + odd);
    if (HasParts)
      imaginary.add(odd);
  }
  for (std::size_t i = 0; i < cells.size(); ++i)
    (HasParts && i % 2 != 0 ? imaginary : real).add(cells[i].f);
}

void Reducer::add(std::span<const Cell> cells) {
  rows += cells.size() / portCountOf(type);
  if (seeksExtreme())
    return addToExtreme(cells);
  if (type != ValueType::Int)
    return isComplex(type) ? addToSums<true>(cells) : addToSums<false>(cells);
  for (const Cell cell : cells)
    intSum += cell.i;
}

void Reducer::add(const Reducer &later) {
  rows += later.rows;
  intSum += later.intSum;
  real.add(later.real);
  imaginary.add(later.imaginary);
  if (later.extreme)
    addToExtreme({&*later.extreme, 1});
}

Value Reducer::finish(bool wraps) const {
  if (seeksExtreme()) {
    if (!extreme)
      throwError(Diag::NothingToReduce);
    return type == ValueType::Int ? Value(extreme->i) : Value(extreme->f);
  }
  const double divisor = reduction == Reduction::Mean ? static_cast<double>(rows) : 1;
  if (isComplex(type))
    return std::complex(real.total() / divisor, imaginary.total() / divisor);
  if (type != ValueType::Int)
    return real.total() / divisor;
  if (reduction == Reduction::Mean)
    return static_cast<double>(intSum) / divisor;
  if (!wraps && intSum != static_cast<std::int64_t>(intSum))
    throwError(Diag::IntegerOverflow);
  return static_cast<std::int64_t>(intSum);
}

Totals::Totals(Reduction reduction, std::span<const Variable> results) {
  reducers.reserve(results.size());
  for (const Variable &result : results)
    reducers.emplace_back(reduction, result);
}

void Totals::add(const Cell *cells, std::size_t rows) {
  for (Reducer &reducer : reducers) {
    const std::size_t count = rows * portCountOf(reducer.type);
    reducer.add({cells, count});
    cells += count;
  }
}

void Totals::add(const Totals &later) {
  for (std::size_t i = 0; i < reducers.size(); ++i)
    reducers[i].add(later.reducers[i]);
}

std::vector<Value> Totals::finish(bool wraps) const {
  std::vector<Value> values;
  values.reserve(reducers.size());
  for (const Reducer &reducer : reducers) {
    const Value wide = reducer.finish(wraps);
    // The mean of ints is a float.
    values.push_back(reducer.type == ValueType::Int ? wide : convertValue(wide, reducer.type));
  }
  return values;
}

} // namespace rpn
