#include "Array/Overlap.h"

#include "Array/Elements.h"

#include <numeric>

namespace rpn {

using detail::ArrayView;

/// The range of addresses reached from the first element by moving only along the axes whose
/// strides are smaller in magnitude than `limit`.
static std::pair<std::intptr_t, std::intptr_t> boundsBelow(const ArrayView &array,
                                                           std::ptrdiff_t limit) {
  const auto first = reinterpret_cast<std::intptr_t>(array.data);
  std::pair bounds(first, first + sizeOf(array.element));
  for (std::size_t axis = 0; axis < array.shape.size(); ++axis)
    if (const std::ptrdiff_t stride = array.strides[axis];
        std::abs(stride) < limit && array.shape[axis] != 0)
      (stride < 0 ? bounds.first : bounds.second) +=
          stride * static_cast<std::ptrdiff_t>(array.shape[axis] - 1);
  return bounds;
}

Footprint::Footprint(const ArrayView &view) : array(&view) {
  std::tie(begin, end) = boundsBelow(view, PTRDIFF_MAX);
}

/// Whether each stride is at least the span of the axes with smaller strides, given elements of
/// `size` bytes. If so, no two elements overlap.
static bool isNested(const ArrayView &array, std::ptrdiff_t size) {
  for (std::size_t axis = 0; axis < array.shape.size(); ++axis) {
    const std::ptrdiff_t stride = std::abs(array.strides[axis]);
    std::ptrdiff_t reach = size;
    for (std::size_t other = 0; other < array.shape.size(); ++other)
      if (other != axis && std::abs(array.strides[other]) <= stride && array.shape[other] != 0)
        reach +=
            std::abs(array.strides[other]) * static_cast<std::ptrdiff_t>(array.shape[other] - 1);
    if (array.shape[axis] > 1 && stride < reach)
      return false;
  }
  return true;
}

bool overlapsItself(const ArrayView &array) { return !isNested(array, sizeOf(array.element)); }

/// Whether the arrays interleave without touching, like two members in an array of structs or two
/// columns of a matrix. The strides of at least `limit` are all multiples of some period, and the
/// arrays must occupy disjoint ranges of addresses modulo that period.
static bool areInterleaved(const ArrayView &a, const ArrayView &b, std::ptrdiff_t limit) {
  std::ptrdiff_t period = 0;
  for (const ArrayView *array : {&a, &b})
    for (std::size_t axis = 0; axis < array->shape.size(); ++axis)
      if (std::abs(array->stride(axis)) >= limit)
        period = std::gcd(period, array->stride(axis));
  const auto [begin, end] = boundsBelow(a, limit);
  const auto [otherBegin, otherEnd] = boundsBelow(b, limit);
  const std::ptrdiff_t place = ((otherBegin - begin) % period + period) % period;
  return place >= end - begin && place + (otherEnd - otherBegin) <= period;
}

Overlap overlapOf(const Footprint &output, const Footprint &other) {
  if (output.begin >= other.end || other.begin >= output.end)
    return Overlap::None;
  const ArrayView &a = *output.array;
  const ArrayView &b = *other.array;
  bool haveSameStrides = true;
  for (std::size_t axis = 0; axis < a.shape.size(); ++axis) {
    haveSameStrides &= a.stride(axis) == b.stride(axis);
    for (const std::ptrdiff_t stride : {a.stride(axis), b.stride(axis)})
      if (stride != 0 && areInterleaved(a, b, std::abs(stride)))
        return Overlap::None;
  }
  const auto [begin, end] = boundsBelow(a, 0);
  const auto [otherBegin, otherEnd] = boundsBelow(b, 0);
  const std::ptrdiff_t record = std::max(end, otherEnd) - std::min(begin, otherBegin);
  return haveSameStrides && isNested(a, record) ? Overlap::SameRows : Overlap::Other;
}

} // namespace rpn
