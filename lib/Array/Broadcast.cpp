#include "rpn/detail/Broadcast.h"

#include "Array/Overlap.h"
#include "Array/StagedCall.h"
#include "Basic/Arena.h"

#include <algorithm>

namespace rpn::detail {

/// Formats a shape as NumPy does: (), (3,) or (2, 3).
static std::string describeShape(std::span<const std::size_t> shape) {
  std::string text;
  for (const std::size_t extent : shape)
    text += (text.empty() ? "" : ", ") + std::to_string(extent);
  return '(' + text + (shape.size() == 1 ? ",)" : ")");
}

static void checkShapes(std::span<const ArrayView> outputs, std::span<const std::size_t> shape) {
  for (const ArrayView &output : outputs)
    if (!std::ranges::equal(output.shape, shape))
      throwError(Diag::OutputShape, {describeShape(output.shape), describeShape(shape)});
}

/// Broadcasts the common shape with `other`. On a mismatch, gives false and changes nothing.
bool Broadcast::widenTo(std::span<const std::size_t> other) {
  const std::size_t shared = std::min(other.size(), extents.size());
  auto agree = [](std::size_t a, std::size_t b) { return a == b || a == 1 || b == 1; };
  if (!std::ranges::equal(other.last(shared), shape().last(shared), agree))
    return false;
  extents.insert(extents.begin(), other.size() - shared, 1);
  std::transform(other.rbegin(), other.rend(), extents.rbegin(), extents.rbegin(),
                 [](std::size_t a, std::size_t b) { return a == 1 ? b : a; });
  return true;
}

void Broadcast::addInput(const ArrayView &array) {
  inputs.push_back({array});
  if (widenTo(array.shape))
    return;
  std::string shapes;
  for (const Operand &each : inputs)
    shapes += (shapes.empty() ? "" : " ") + describeShape(each.array.shape);
  throwError(Diag::ShapeMismatch, {shapes});
}

bool Broadcast::isClobbered(std::size_t input, const ArrayView &output) const {
  const auto &[array, scalar] = inputs[input];
  return !scalar && overlapOf(Footprint(output), Footprint(array)) == Overlap::Other;
}

bool Broadcast::isColumnMajor() const {
  if (extents.size() < 2)
    return false;
  bool isAny = false;
  for (const Operand &input : inputs) {
    const std::ptrdiff_t last = std::abs(input.array.stride(0));
    const std::ptrdiff_t first = std::abs(input.array.stride(extents.size() - 1));
    if (first == 0 || last == 0)
      continue;
    if (last <= first)
      return false;
    isAny = true;
  }
  return isAny;
}

bool Broadcast::spansRows(const Program &program) {
  return ProgramAccess::preparedOf(program).spansRows;
}

bool Broadcast::givesOneRow(const Program &program) const {
  return rpn::givesOneRow({ProgramAccess::executableOf(program), inputs, {}, extents});
}

void Broadcast::summarize(const Program &program, std::span<const ArrayView> outputs,
                          unsigned threads) const {
  checkShapes(outputs, {});
  summarizeArrays({ProgramAccess::executableOf(program), inputs, outputs, extents, threads});
}

void Broadcast::map(const Program &program, std::span<const ArrayView> outputs, unsigned threads) {
  if (!outputs.empty())
    widenTo(outputs[0].shape);
  checkShapes(outputs, extents);
  mapArrays({ProgramAccess::executableOf(program), inputs, outputs, extents, threads});
}

void Broadcast::reduce(const Program &program, Reduction reduction,
                       std::span<const std::size_t> axes, std::span<const ArrayView> outputs,
                       unsigned threads) const {
  Arena lists;
  const std::size_t rank = extents.size();
  const std::span isReduced = lists.make<bool>(rank);
  std::ranges::fill(isReduced, false);
  for (const std::size_t axis : axes)
    if (axis >= rank || std::exchange(isReduced[axis], true))
      throwError(Diag::BadAxis, {axis, describeShape(extents)});
  const std::span kept = lists.make<std::size_t>(rank - axes.size());
  const std::span withOnes = lists.make<std::size_t>(rank);
  for (std::size_t axis = 0, next = 0; axis < rank; ++axis)
    withOnes[axis] = isReduced[axis] ? 1 : (kept[next++] = extents[axis]);
  checkShapes(outputs, kept);

  const std::span widened = lists.make<ArrayView>(outputs.size());
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const std::span strides = lists.make<std::ptrdiff_t>(rank);
    for (std::size_t axis = 0, next = 0; axis < rank; ++axis)
      strides[axis] = isReduced[axis] ? 0 : outputs[i].strides[next++];
    widened[i] = {outputs[i].data, outputs[i].element, withOnes, strides};
  }
  reduceArrays({ProgramAccess::executableOf(program), inputs, widened, extents, threads}, reduction,
               isReduced);
}

} // namespace rpn::detail
