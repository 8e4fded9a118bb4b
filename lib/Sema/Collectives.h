// The built-ins that take many numbers at once. They are no rows of Ops.def, because their value
// does not follow from one value of each operand.
#pragma once

#include "rpn/detail/Rules.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

namespace rpn {

struct Collective {
  enum class Kind : std::uint8_t { Sum, Mean, Min, Max, Dot, Interp };

  Kind kind;
  std::string_view word;
  std::size_t arity;
  /// The rest is for the manual.
  std::string_view usage;
  std::string_view operands;
  std::string_view help;
};

inline constexpr auto collectiveTable = [] {
  using enum Collective::Kind;
  return std::to_array<Collective>({
      {Sum, "sum", 1, "sum(a)", "an array", "The sum of the elements."},
      {Mean, "mean", 1, "mean(a)", "an array", "Their mean."},
      {Min, "min", 1, "min(a)", "an array", "The least of them."},
      {Max, "max", 1, "max(a)", "an array", "The greatest of them."},
      {Dot, "dot", 2, "dot(a, b)", "two arrays", "The sum of a[i] * b[i]. Infix only."},
      {Interp, "interp", 3, "interp(a, xs, ys)", "a float and two arrays",
       "Linear between the points, whose xs ascend; beyond them the nearest y. Infix only."},
  });
}();

/// In any letter case. Null if there is none.
inline const Collective *findCollective(std::string_view word) {
  const auto *found = std::ranges::find_if(collectiveTable, [&](const Collective &each) {
    return detail::equalsIgnoringCase(word, each.word);
  });
  return found == collectiveTable.end() ? nullptr : found;
}

} // namespace rpn
