#include "Array/RoundingSearch.h"

#include "Basic/Numbers.h"
#include "Engine/Warnings.h"

#include <cstring>

namespace rpn {

RoundingSearch::RoundingSearch(const PreparedProgram &program, std::span<const Column> inputs,
                               std::size_t rows, bool namesRows, Inputs &warned)
    : program(program), inputs(inputs), namesRows(namesRows), warned(warned) {
  const Options &options = program.options();
  if (!heedsWarnings(options))
    return;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const Column &column = inputs[i];
    if (program.params[i].type != ValueType::Float || std::ranges::count(warned, i) != 0)
      continue;
    if (column.scalar && column.scalar->type() == ValueType::Int)
      warn(i, column.scalar->asInt(), std::nullopt);
    else if (!column.scalar && column.element == Element::Int64)
      suspects.push_back({i, std::nullopt});
  }
  if (options.warnings == Warnings::Error) {
    search(0, rows);
    report();
    suspects.clear();
  }
}

std::optional<RoundingSearch::Finding>
RoundingSearch::findRounded(const Column &column, std::size_t first, std::size_t end) {
  auto at = [&](std::size_t row, std::ptrdiff_t stride) {
    std::int64_t number = 0;
    std::memcpy(&number,
                static_cast<const char *>(column.data) + static_cast<std::ptrdiff_t>(row) * stride,
                sizeof number);
    return number;
  };
  // Without a branch, so that the compiler vectorises the loop if the stride is constant.
  auto hasLarge = [&](std::ptrdiff_t stride) {
    std::uint64_t bits = 0;
    for (std::size_t row = first; row < end; ++row)
      bits |= static_cast<std::uint64_t>(at(row, stride)) + largestDenseWhole;
    return bits >= 2 * largestDenseWhole;
  };
  constexpr std::ptrdiff_t contiguous = sizeof(std::int64_t);
  if (column.stride == contiguous ? hasLarge(contiguous) : hasLarge(column.stride))
    for (std::size_t row = first; row < end; ++row)
      if (const std::int64_t number = at(row, column.stride); !fitsInFloat(number))
        return Finding{row, number};
  return std::nullopt;
}

void RoundingSearch::search(std::size_t first, std::size_t end) {
  for (Suspect &suspect : suspects) {
    const auto found = findRounded(inputs[suspect.input], first, end);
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
  if (fitsInFloat(number))
    return;
  warned.push_back(input);
  warnIfRounded(program, program.module.main().params[input], number, row);
}

} // namespace rpn
