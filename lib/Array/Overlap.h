// Whether arrays share memory. The tests are conservative: when in doubt, they report an overlap.
#pragma once

#include "rpn/detail/Broadcast.h"

namespace rpn {

/// The bytes that an array with at least one element may touch.
struct Footprint {
  Footprint() = default;
  explicit Footprint(const detail::ArrayView &view);

  const detail::ArrayView *array = nullptr;
  std::intptr_t begin = 0;
  std::intptr_t end = 0;
};

enum class Overlap : std::uint8_t {
  None,
  /// An element shares bytes only with the other array's element at the same indices.
  SameRows,
  Other,
};

/// `other` broadcasts to the shape of `output`.
Overlap overlapOf(const Footprint &output, const Footprint &other);
/// Whether two elements of the array may share a byte.
bool overlapsItself(const detail::ArrayView &array);

} // namespace rpn
