#include "Array/RowWindows.h"

namespace rpn {

void Reach::shiftBy(std::int64_t more) {
  distance += std::clamp<std::int64_t>(more, -rows, rows);
  first = std::clamp(distance, first, rows);
  end = std::clamp<std::ptrdiff_t>(rows + distance, 0, end);
}

std::vector<std::size_t> findCuts(std::size_t rows, std::size_t windowRows,
                                  std::span<const Reach> reaches) {
  std::vector<std::size_t> cuts{rows};
  for (const Reach &reach : reaches)
    cuts.insert(cuts.end(),
                {static_cast<std::size_t>(reach.first), static_cast<std::size_t>(reach.end)});
  for (std::size_t row = 0; row < rows; row += windowRows)
    cuts.push_back(row);
  std::ranges::sort(cuts);
  cuts.erase(std::ranges::unique(cuts).begin(), cuts.end());
  return cuts;
}

ArrayView rowsOf(const ArrayView &array, std::ptrdiff_t first, std::span<const std::size_t> shape) {
  if (array.stride(0) != 0)
    return {array.data + first * array.stride(0), array.element, shape, array.strides};
  static constexpr std::ptrdiff_t noStride = 0;
  return shape[0] == 1 ? ArrayView{array.data, array.element, shape, {&noStride, 1}}
                       : ArrayView{array.data, array.element};
}

} // namespace rpn
