#include "Array/RoundingSearch.h"

#include "Array/Elements.h"
#include "Engine/Warnings.h"

#include <cstring>

namespace rpn {

/// The largest value of an integer element type, or 0 for any other type.
static std::uint64_t largestWholeOf(Element element) {
  return withTypeOf(element, []<class Stored>(Stored) -> std::uint64_t {
    if constexpr (std::is_integral_v<Stored>)
      return std::numeric_limits<Stored>::max();
    return 0;
  });
}

void RoundingSearch::start(std::span<const Operand> inputs, bool searchesAll) {
  const Options &options = program.options();
  if (!heedsWarnings(options))
    return;
  for (std::size_t port = 0; port < program.module.main().params.size(); ++port) {
    const std::size_t i = ports[port].operand;
    const auto &[array, scalar] = inputs[i];
    const Variable &param = program.params[i];
    if (!mayRoundWholeNumbers(param.type))
      continue;
    if (scalar && isRounded(*scalar, param))
      warnOfRounding(program, i, scalar->asInt());
    else if (!scalar && largestWholeOf(array.element) > largestDenseWholeOf(param.type))
      suspects.push_back({port, std::nullopt});
  }
  if ((options.warnings != Warnings::Error && !searchesAll) || suspects.empty())
    return;
  std::vector<rpn_cursor> cursors(ports.size());
  for (std::size_t tile = 0; tile < tiling.tileCount; ++tile)
    search(tiling.locate(tile, cursors), cursors);
  report();
  suspects.clear();
}

/// Finds the first of `count` numbers that a parameter of this type would round. Gives its index
/// and its value.
template <class Stored>
static std::optional<std::pair<std::size_t, std::int64_t>>
findRounded(rpn_cursor cursor, std::size_t count, ValueType type) {
  const std::uint64_t largest = largestDenseWholeOf(type);
  auto at = [&](std::size_t row, std::ptrdiff_t stride) -> std::int64_t {
    Stored number = 0;
    std::memcpy(&number, cursor.data + static_cast<std::ptrdiff_t>(row) * stride, sizeof number);
    return number;
  };
  // A quick filter without branches, which the compiler vectorises if the stride is constant.
  auto hasLarge = [&](std::ptrdiff_t stride) {
    std::uint64_t bits = 0;
    for (std::size_t row = 0; row < count; ++row)
      bits |= static_cast<std::uint64_t>(at(row, stride)) + largest;
    return bits >= 2 * largest;
  };
  constexpr std::ptrdiff_t contiguous = sizeof(Stored);
  if (cursor.stride == contiguous ? hasLarge(contiguous) : hasLarge(cursor.stride))
    for (std::size_t row = 0; row < count; ++row)
      if (const std::int64_t number = at(row, cursor.stride); !holdsExactly(type, number))
        return std::pair(row, number);
  return std::nullopt;
}

void RoundingSearch::search(const Tiling::Place &place, std::span<const rpn_cursor> cursors) {
  for (auto &[port, earliest] : suspects) {
    const Element element = ports[port].array.element;
    const auto find = element == Element::Int64   ? findRounded<std::int64_t>
                      : element == Element::Int32 ? findRounded<std::int32_t>
                                                  : findRounded<std::uint32_t>;
    const rpn_cursor &cursor = cursors[port];
    for (std::size_t run = 0; run < (cursor.run_stride == 0 ? 1 : place.runs); ++run) {
      const auto found =
          find(Subtile{.firstRun = run}.locate(cursor), cursor.stride == 0 ? 1 : place.rows,
               program.params[ports[port].operand].type);
      if (!found)
        continue;
      const std::size_t row = tiling.numberOf(place, found->first, run);
      const std::scoped_lock lock(recording);
      if (!earliest || row < earliest->row)
        earliest = {row, found->second};
    }
  }
}

void RoundingSearch::report() {
  for (const auto &[port, earliest] : suspects)
    if (earliest)
      warnOfRounding(program, ports[port].operand, earliest->number, earliest->row);
}

} // namespace rpn
