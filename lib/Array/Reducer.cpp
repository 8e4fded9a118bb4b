#include "Array/Reducer.h"

namespace rpn {

/// Neumaier's compensated addition.
void Reducer::addToSum(double value) {
  const double total = sum + value;
  lost += std::fabs(sum) >= std::fabs(value) ? (sum - total) + value : (value - total) + sum;
  sum = total;
}

template <Op Row, auto Member>
static Cell extremeOf(Cell best, std::span<const Cell> values) {
  for (const Cell value : values)
    best.*Member = evaluation::Meaning<Row, Type::Float>::of(best.*Member, value.*Member, 0);
  return best;
}

void Reducer::addToExtreme(std::span<const Cell> values) {
  const bool isMin = reduction == Reduction::Min;
  const auto find =
      type == Type::Int
          ? (isMin ? extremeOf<Op::MinInt, &Cell::i> : extremeOf<Op::MaxInt, &Cell::i>)
          : (isMin ? extremeOf<Op::Min, &Cell::f> : extremeOf<Op::Max, &Cell::f>);
  if (!values.empty())
    extreme = find(extreme.value_or(values.front()), values);
}

void Reducer::add(std::span<const Cell> values) {
  count += values.size();
  if (reduction == Reduction::Min || reduction == Reduction::Max)
    return addToExtreme(values);
  if (type == Type::Int) {
    for (const Cell value : values)
      intSum += value.i;
    return;
  }
  // Short runs are summed plainly, side by side, which is fast and loses next to nothing.
  constexpr std::size_t ways = 8;
  constexpr std::size_t run = 16 * ways;
  for (; values.size() >= run; values = values.subspan(run)) {
    std::array<double, ways> part{};
    for (std::size_t i = 0; i < run; i += ways)
      for (std::size_t way = 0; way < ways; ++way)
        part[way] += values[i + way].f;
    addToSum(((part[0] + part[4]) + (part[2] + part[6])) +
             ((part[1] + part[5]) + (part[3] + part[7])));
  }
  for (const Cell value : values)
    addToSum(value.f);
}

void Reducer::add(const Reducer &later) {
  count += later.count;
  intSum += later.intSum;
  addToSum(later.sum);
  lost += later.lost;
  if (later.extreme)
    addToExtreme({&*later.extreme, 1});
}

Value Reducer::finish(bool wraps) const {
  if (reduction == Reduction::Min || reduction == Reduction::Max) {
    if (!extreme)
      throwError(Diag::NothingToReduce);
    return type == Type::Int ? Value(extreme->i) : Value(extreme->f);
  }
  const double total = type == Type::Int    ? static_cast<double>(intSum)
                       : std::isfinite(sum) ? sum + lost
                                            : sum;
  if (reduction == Reduction::Mean)
    return total / static_cast<double>(count);
  if (type == Type::Float)
    return total;
  if (!wraps && intSum != static_cast<std::int64_t>(intSum))
    throwError(Diag::IntegerOverflow);
  return static_cast<std::int64_t>(intSum);
}

Totals::Totals(Reduction reduction, std::span<const Port> results) {
  reducers.reserve(results.size());
  for (const Port &result : results)
    reducers.emplace_back(reduction, result.type);
}

void Totals::add(const Cell *cells, std::size_t rows) {
  for (Reducer &reducer : reducers) {
    reducer.add({cells, rows});
    cells += rows;
  }
}

void Totals::add(const Totals &later) {
  for (std::size_t i = 0; i < reducers.size(); ++i)
    reducers[i].add(later.reducers[i]);
}

std::vector<Value> Totals::finish(bool wraps) const {
  std::vector<Value> values;
  values.reserve(reducers.size());
  for (const Reducer &reducer : reducers)
    values.push_back(reducer.finish(wraps));
  return values;
}

} // namespace rpn
