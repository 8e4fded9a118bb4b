#include "Array/Tiling.h"

#include <algorithm>

namespace rpn {

/// A shorter run does not fill a kernel's lanes.
static constexpr std::size_t shortestRun = foldLanes;
/// Limits the length of a temporary, which holds a number for each row or for each run of a tile.
static constexpr std::size_t longestTemporary = 2048;
/// The rows in a run of a transposed tile. At one cache line each, they fill half the L1 cache.
static constexpr std::size_t transposedRows = 256;

/// A stable sort that allocates nothing.
template <class T, class Key>
static void sortFew(std::span<T> items, Key key) {
  for (auto next = items.begin(); next != items.end(); ++next)
    std::rotate(std::ranges::upper_bound(items.begin(), next, key(*next), {}, key), next, next + 1);
}

Tiling::Tiling(std::span<const std::size_t> shape, std::span<const bool> isReduced,
               std::span<const PortView> ports, bool keepsOrder, Arena &arena)
    : ports(ports), keepsOrder(keepsOrder), arena(arena),
      // Leave room for two more axes, of extent 1.
      axes(arena.make<Axis>(shape.size() + 2).first(0)) {
  for (std::size_t fromLast = 0, weight = 1; fromLast < shape.size(); ++fromLast) {
    const std::size_t axis = shape.size() - 1 - fromLast;
    if (shape[axis] <= 1)
      continue;
    Axis &added = addUnitAxis(!isReduced.empty() && isReduced[axis]);
    added.extent = shape[axis];
    added.weight = std::exchange(weight, weight * shape[axis]);
    for (std::size_t port = 0; port < ports.size(); ++port)
      added.strides[port] = ports[port].array.stride(fromLast);
  }
  if (axes.empty()) {
    // A call of one row keeps the strides that many rows would have, so it gets the same kernel.
    const Axis &only = addUnitAxis(!isReduced.empty());
    for (std::size_t port = 0; port < ports.size(); ++port)
      only.strides[port] = ports[port].array.strides.empty() ? 0 : ports[port].array.strides.back();
  }
  // Scattered stores cost more than scattered loads, so a map sorts by its last output's strides.
  const std::size_t leading =
      isReduced.empty() ? std::min<std::size_t>(ports.size(), 1) : ports.size();
  if (!keepsOrder && axes.size() > 1)
    sortFew(axes, [&](const Axis &axis) {
      std::ptrdiff_t largest = 0;
      for (const std::ptrdiff_t stride : axis.strides.last(leading))
        largest = std::max(largest, std::abs(stride));
      return largest;
    });
  merge();
}

Tiling::Axis &Tiling::addUnitAxis(bool isReduced) {
  axes = {axes.data(), axes.size() + 1};
  axes.back() = {.strides = arena.make<std::ptrdiff_t>(ports.size()), .isReduced = isReduced};
  std::ranges::fill(axes.back().strides, 0);
  return axes.back();
}

void Tiling::merge() {
  originals = arena.make<Original>(axes.size());
  std::size_t count = 0;
  for (std::size_t i = 0, weight = 1; i < axes.size(); ++i) {
    Axis next = axes[i];
    originals[i] = {next.extent, next.weight};
    next.weight = std::exchange(weight, weight * next.extent);
    auto continues = [&](const Axis &last) {
      return last.isReduced == next.isReduced &&
             std::ranges::equal(last.strides, next.strides, {}, [&](std::ptrdiff_t stride) {
               return stride * static_cast<std::ptrdiff_t>(last.extent);
             });
    };
    if (count != 0 && continues(axes[count - 1]))
      axes[count - 1].extent *= next.extent;
    else
      axes[count++] = next;
  }
  axes = axes.first(count);
}

Variation Tiling::variationOf(std::size_t port) const {
  const Variation byRow = inner.strides[port] != 0 ? Variation::ByRow : Variation::None;
  if (outer.extent == 1)
    return byRow == Variation::None ? byRow : Variation::Both;
  return byRow | (outer.strides[port] != 0 ? Variation::ByRun : Variation::None);
}

bool Tiling::anyPortVaries(Variation variation) const {
  for (std::size_t port = 0; port < ports.size(); ++port)
    if (variationOf(port) == variation)
      return true;
  return false;
}

/// Finds an axis along which some port's stride is under a cache line, while along the first axis
/// it is a line or more. Gives 0 if there is none.
std::size_t Tiling::findTransposedAxis() const {
  for (std::size_t port = 0; port < ports.size(); ++port)
    for (std::size_t axis = 1; axis < axes.size(); ++axis)
      if (const std::ptrdiff_t stride = std::abs(axes[axis].strides[port]);
          stride != 0 && stride < cacheLine && std::abs(axes[0].strides[port]) >= cacheLine)
        return axis;
  return 0;
}

/// Makes these the inner and the outer axis, and moves them to the front of `axes`.
void Tiling::choose(std::size_t innerAxis, std::size_t outerAxis) {
  auto moveTo = [&](std::size_t to, std::size_t from) {
    std::ranges::rotate(axes.subspan(to, from + 1 - to),
                        axes.begin() + static_cast<std::ptrdiff_t>(from));
  };
  moveTo(0, innerAxis);
  moveTo(1, outerAxis < innerAxis ? outerAxis + 1 : outerAxis);
  axes[0].isInner = true;
  inner = axes[0];
  outer = axes[1];
}

void Tiling::cut(std::size_t rows, std::size_t runs) {
  for (Axis &axis : axes)
    axis.tiles = axis.extent;
  axes[0].step = std::min(rows, inner.extent);
  axes[0].tiles = (inner.extent - 1 - std::min(leastRest - 1, inner.extent - 1)) / axes[0].step + 1;
  if (anyPortVaries(Variation::ByRun))
    runs = std::min(runs, longestTemporary);
  axes[1].step = std::clamp<std::size_t>(runs, 1, outer.extent);
  axes[1].tiles = (outer.extent - 1) / axes[1].step + 1;
  inner = axes[0];
  outer = axes[1];
  for (const Axis &axis : axes) {
    tileCount *= axis.tiles;
    reducedTiles *= axis.isReduced ? axis.tiles : 1;
  }
}

void Tiling::cutForMap(std::size_t size) {
  if (axes.size() == 1)
    addUnitAxis(false);
  joinsRuns = axes[0].extent < shortestRun && axes[1].extent > 1;
  const std::size_t transposed = keepsOrder || joinsRuns ? 0 : findTransposedAxis();
  std::size_t outerAxis = std::max<std::size_t>(transposed, 1);
  if (!keepsOrder && axes[0].extent * axes[outerAxis].extent < 4 * leastRest)
    outerAxis = std::ranges::max_element(axes.subspan(1), {}, &Axis::extent) - axes.begin();
  choose(0, outerAxis);

  isTransposed = transposed != 0;
  const std::size_t band = keepsOrder                        ? size
                           : isTransposed                    ? transposedRows
                           : anyPortVaries(Variation::ByRow) ? longestTemporary
                                                             : size;
  const std::size_t rows = std::min({inner.extent, size, band});
  cut(rows, size / rows);
  // Number the tiles along the outer axis first, so that consecutive tiles cover the same band of
  // rows and what they share stays in the cache.
  if (band < size)
    std::swap(axes[0], axes[1]);
}

void Tiling::cutForReduction(std::size_t size) {
  auto positionOf = [&](auto found) { return static_cast<std::size_t>(found - axes.begin()); };
  std::size_t innerAxis = positionOf(
      std::ranges::find_if(axes, [](const Axis &axis) { return axis.extent >= shortestRun; }));
  if (innerAxis == axes.size())
    innerAxis = positionOf(std::ranges::max_element(axes, {}, &Axis::extent));
  innerAxis = keepsOrder ? 0 : innerAxis;
  addUnitAxis(true);
  const bool foldsRows = axes[innerAxis].isReduced;
  choose(innerAxis, foldsRows ? (innerAxis == 0 ? 1 : 0)
                              : positionOf(std::ranges::find_if(axes, &Axis::isReduced)));

  // Less than mostPartialResults, to leave room for the remainder that joins the last tile.
  constexpr std::size_t partials = 1024;
  static_assert(partials + leastRest + foldLanes <= mostPartialResults);
  const std::size_t widest = anyPortVaries(Variation::ByRow) ? longestTemporary : size;
  if (foldsRows) {
    // If the axis with the smallest strides was too short to be the inner one, a tile spans it all.
    const std::size_t together = innerAxis == 0 ? 1 : outer.extent;
    const std::size_t rows =
        std::max<std::size_t>(std::min(widest, size / together) / foldedRows, 1) * foldedRows;
    const std::size_t longest = std::min(inner.extent, rows + leastRest);
    const std::size_t blocks = (longest - 1) / foldedRows + 1;
    cut(rows, std::min(std::max(together, size / std::min(rows, longest)), partials / blocks));
  } else {
    const std::size_t rows =
        std::clamp(size / std::min(outer.extent, foldedRuns), leastRest, partials);
    const std::size_t longest = std::min(inner.extent, rows + leastRest);
    cut(rows,
        std::max<std::size_t>(std::min(size / foldedRuns, partials) / longest, 1) * foldedRuns);
  }
  sortFew(axes, [](const Axis &axis) { return !axis.isReduced; });
}

Tiling::Place Tiling::locate(std::size_t tile, std::span<rpn_cursor> cursors) const {
  for (std::size_t port = 0; port < ports.size(); ++port)
    cursors[port] = {ports[port].array.data, inner.strides[port], outer.strides[port]};
  Place place{1, 1, 0};
  for (const Axis &axis : axes) {
    const std::size_t index =
        axis.tiles == 1 ? 0 : std::exchange(tile, tile / axis.tiles) % axis.tiles;
    const std::size_t first = index * axis.step;
    const std::size_t count = index + 1 == axis.tiles ? axis.extent - first : axis.step;
    if (axis.isInner)
      place.rows = count;
    else
      place.runs *= count;
    place.position += first * axis.weight;
    for (std::size_t port = 0; port < ports.size() && first != 0; ++port)
      cursors[port].data += static_cast<std::ptrdiff_t>(first) * axis.strides[port];
  }
  return place;
}

std::size_t Tiling::numberOf(const Place &place, std::size_t row, std::size_t run) const {
  std::size_t position = place.position + row * inner.weight + run * outer.weight;
  std::size_t number = 0;
  for (const auto [extent, weight] : originals)
    number += std::exchange(position, position / extent) % extent * weight;
  return number;
}

} // namespace rpn
