#include "rpn/detail/Broadcast.h"

#include "Array/Map.h"

#include <algorithm>
#include <stdexcept>

namespace rpn::detail {

std::ptrdiff_t ArrayView::stride(std::size_t fromLast) const {
  const std::size_t axis = shape.size() - 1 - fromLast;
  return fromLast >= shape.size() || shape[axis] == 1 ? 0 : strides[axis];
}

/// The first byte, and the one past the last.
static std::pair<const char *, const char *> boundsOf(const ArrayView &array) {
  std::pair<const char *, const char *> range(array.data, array.data + array.itemSize);
  for (std::size_t axis = 0; axis < array.shape.size(); ++axis)
    (array.strides[axis] < 0 ? range.first : range.second) +=
        array.strides[axis] * std::max<std::ptrdiff_t>(array.shape[axis] - 1, 0);
  return range;
}

/// As NumPy writes it: (), (3,) or (2, 3).
static std::string describeShape(const ArrayView &array) {
  std::string text;
  for (const std::ptrdiff_t extent : array.shape)
    text += (text.empty() ? "" : ", ") + std::to_string(extent);
  return '(' + text + (array.shape.size() == 1 ? ",)" : ")");
}

void Broadcast::add(const ArrayView &array) {
  operands.push_back({array, std::nullopt});
  extents.resize(std::max(extents.size(), array.shape.size()), 1);
  for (std::size_t i = 0; i < array.shape.size(); ++i) {
    const std::ptrdiff_t extent = array.shape[array.shape.size() - 1 - i];
    if (extent != 1 && extents[i] != 1 && extent != extents[i]) {
      std::string message = "operands could not be broadcast together with shapes";
      for (const Operand &each : operands)
        message += ' ' + describeShape(each.array);
      throw std::invalid_argument(message);
    }
    extents[i] = extent == 1 ? extents[i] : extent;
  }
}

void Broadcast::addInput(Value scalar) {
  operands.push_back({{}, scalar});
  ++inputCount;
}

void Broadcast::addInput(const ArrayView &array) {
  add(array);
  ++inputCount;
}

void Broadcast::addOutput(const ArrayView &array) {
  add(array);
  for (const Operand &output : std::span(operands).subspan(inputCount))
    if (!std::equal(extents.rbegin(), extents.rend(), output.array.shape.begin(),
                    output.array.shape.end()))
      throw std::invalid_argument("out does not have the shape of the result");
}

bool Broadcast::isClobbered(std::size_t input, const ArrayView &output) const {
  const auto &[array, scalar] = operands[input];
  if (scalar || boundsOf(array).first >= boundsOf(output).second ||
      boundsOf(output).first >= boundsOf(array).second)
    return false;
  bool isSame = array.data == output.data && array.itemSize == output.itemSize;
  for (std::size_t i = 0; i < rank(); ++i)
    isSame &= array.stride(i) == output.stride(i);
  return !isSame;
}

bool Broadcast::isColumnMajor() const {
  if (rank() < 2)
    return false;
  bool isAny = false;
  for (const Operand &operand : operands) {
    const std::ptrdiff_t last = std::abs(operand.array.stride(0));
    const std::ptrdiff_t first = std::abs(operand.array.stride(rank() - 1));
    if (first == 0 || last == 0)
      continue;
    if (last <= first)
      return false;
    isAny = true;
  }
  return isAny;
}

/// Never empty. The first is the dimension of the runs, and the others go outwards.
std::pmr::vector<Broadcast::Dimension> Broadcast::loopOrder() const {
  std::pmr::vector<Dimension> dimensions(&arena);
  for (std::size_t i = 0; i < extents.size(); ++i)
    if (extents[i] != 1)
      dimensions.push_back({i, extents[i]});
  if (dimensions.empty() || std::ranges::count(extents, 0) != 0)
    dimensions = {{0, dimensions.empty() ? 1 : 0}};
  if (dimensions.size() == 1)
    return dimensions;

  // In the order of memory; then those that follow on from each other in every operand become one.
  std::ranges::sort(dimensions, {}, [&](const Dimension &each) {
    return std::pair(std::abs(operands.back().array.stride(each.fromLast)), each.fromLast);
  });
  for (std::size_t i = dimensions.size() - 1; i > 0; --i) {
    Dimension &inner = dimensions[i - 1];
    if (std::ranges::all_of(operands, [&](const Operand &each) {
          return each.array.stride(dimensions[i].fromLast) ==
                 each.array.stride(inner.fromLast) * inner.extent;
        })) {
      inner.extent *= dimensions[i].extent;
      dimensions.erase(dimensions.begin() + static_cast<std::ptrdiff_t>(i));
    }
  }
  constexpr std::ptrdiff_t shortRun = 64;
  if (dimensions.front().extent < shortRun)
    std::iter_swap(dimensions.begin(),
                   std::ranges::max_element(dimensions, {}, &Dimension::extent));
  return dimensions;
}

/// Calls `action` with a Mapper, and the inputs, outputs and options for it.
template <class Action>
void Broadcast::forEachRun(const Program &program, BroadcastOptions options, Action action) const {
  std::pmr::vector<Dimension> dimensions = loopOrder();
  const auto rows = static_cast<std::size_t>(dimensions.front().extent);
  const std::span outer = std::span(dimensions).subspan(1);
  Executable &executable = ProgramAccess::executableOf(program);
  const std::function<void()> &poll = executable.program.options().poll;
  Mapper mapper(executable);
  mapper.hasStatus = options.hasStatus;
  // The row of one run among many would only mislead.
  mapper.namesRows = outer.empty();
  std::pmr::vector<Column> inputs(&arena);
  std::pmr::vector<OutColumn> outputs(&arena);
  inputs.reserve(inputCount);
  for (bool hasMore = true; hasMore; inputs.clear(), outputs.clear()) {
    for (const auto &[array, scalar] : operands) {
      char *start = array.data;
      for (const Dimension &each : outer)
        start += each.position * array.stride(each.fromLast);
      const std::ptrdiff_t stride = array.stride(dimensions.front().fromLast);
      if (scalar)
        inputs.emplace_back(*scalar);
      else if (inputs.size() < inputCount)
        inputs.emplace_back(start, rows, stride, array.element);
      else
        outputs.emplace_back(start, rows, stride, array.element);
    }
    action(mapper, inputs, outputs, MapOptions{options.threads, rows});
    hasMore = std::ranges::any_of(outer, [](Dimension &each) {
      return (each.position = (each.position + 1) % each.extent) != 0;
    });
    if (hasMore && poll)
      poll();
  }
}

void Broadcast::map(const Program &program, BroadcastOptions options) const {
  forEachRun(program, options,
             [](Mapper &mapper, const auto &inputs, const auto &outputs, MapOptions run) {
               mapper.map(inputs, outputs, run);
             });
}

std::vector<Value> Broadcast::sumEachRun(const Program &program, BroadcastOptions options) const {
  const bool wraps = ProgramAccess::preparedOf(program).module.wraps;
  std::vector<Value> sums;
  forEachRun(
      program, options, [&](Mapper &mapper, const auto &inputs, const auto &, MapOptions run) {
        sums.push_back(mapper.reduce(Reduction::Sum, inputs, run).reducers.at(0).finish(wraps));
      });
  return sums;
}

} // namespace rpn::detail
