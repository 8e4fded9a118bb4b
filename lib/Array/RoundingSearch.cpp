#include "Array/RoundingSearch.h"

#include "Array/Elements.h"
#include "Engine/Warnings.h"

#include <cstring>

namespace rpn {

/// 0 unless the element is an integer.
static std::uint64_t largestWholeOf(Element element) {
  return withTypeOf(element, []<class Stored>(Stored) -> std::uint64_t {
    if constexpr (std::is_integral_v<Stored>)
      return std::numeric_limits<Stored>::max();
    return 0;
  });
}

RoundingSearch::RoundingSearch(const PreparedProgram &program, std::span<const Column> inputs,
                               std::size_t rows, bool namesRows, Inputs &warned)
    : program(program), inputs(inputs), namesRows(namesRows), warned(warned) {
  const Options &options = program.options();
  if (!heedsWarnings(options))
    return;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const Column &column = inputs[i];
    const Variable &param = program.params[i];
    if (!mayRoundWholeNumbers(param.type) || std::ranges::count(warned, i) != 0)
      continue;
    if (column.scalar && isRounded(*column.scalar, param))
      warn(i, column.scalar->asInt(), std::nullopt);
    else if (!column.scalar && largestWholeOf(column.element) > largestDenseWholeOf(param.type))
      suspects.push_back({i, std::nullopt});
  }
  if (options.warnings == Warnings::Error) {
    search(0, rows);
    report();
    suspects.clear();
  }
}

template <class Stored>
std::optional<RoundingSearch::Finding>
RoundingSearch::findRounded(const Column &column, ValueType type, std::size_t first,
                            std::size_t end) {
  const std::uint64_t largest = largestDenseWholeOf(type);
  auto at = [&](std::size_t row, std::ptrdiff_t stride) -> std::int64_t {
    Stored number = 0;
    std::memcpy(&number,
                static_cast<const char *>(column.data) + static_cast<std::ptrdiff_t>(row) * stride,
                sizeof number);
    return number;
  };
  // Without a branch, so that the compiler vectorises the loop if the stride is constant.
  auto hasLarge = [&](std::ptrdiff_t stride) {
    std::uint64_t bits = 0;
    for (std::size_t row = first; row < end; ++row)
      bits |= static_cast<std::uint64_t>(at(row, stride)) + largest;
    return bits >= 2 * largest;
  };
  constexpr std::ptrdiff_t contiguous = sizeof(Stored);
  if (column.stride == contiguous ? hasLarge(contiguous) : hasLarge(column.stride))
    for (std::size_t row = first; row < end; ++row)
      if (const std::int64_t number = at(row, column.stride); !holdsExactly(type, number))
        return Finding{row, number};
  return std::nullopt;
}

void RoundingSearch::search(std::size_t first, std::size_t end) {
  for (Suspect &suspect : suspects) {
    const Column &column = inputs[suspect.input];
    const auto found =
        withTypeOf(column.element, [&]<class Stored>(Stored) -> std::optional<Finding> {
          if constexpr (std::is_integral_v<Stored> && sizeof(Stored) >= sizeof(float))
            return findRounded<Stored>(column, program.params[suspect.input].type, first, end);
          return std::nullopt;
        });
    if (!found)
      continue;
    const std::scoped_lock lock(recording);
    if (!suspect.earliest || found->row < suspect.earliest->row)
      suspect.earliest = found;
  }
}

void RoundingSearch::report() {
  for (const auto &[input, earliest] : suspects)
    if (earliest)
      warn(input, earliest->number, namesRows ? std::optional(earliest->row) : std::nullopt);
}

void RoundingSearch::warn(std::size_t input, std::int64_t number, std::optional<std::size_t> row) {
  warned.push_back(input);
  warnOfRounding(program, input, number, row);
}

} // namespace rpn
