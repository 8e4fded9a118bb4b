// Collectives: the built-ins that work on many numbers at once, either the elements of an array or
// one number from each row of a call. They are not entries of Ops.def, since those compute their
// value from a single value of each operand.
#pragma once

#include "rpn/detail/Rules.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

namespace rpn {

struct Collective {
  /// Sema relies on this order: Sum to Max work on an array or over the rows, Dot and Interp only
  /// on arrays, and the rest only over the rows.
  enum Kind : std::uint8_t {
    Sum,
    Mean,
    Min,
    Max,
    Dot,
    Interp,
    Std,
    Count,
    Any,
    All,
    CumSum,
    Shift,
    Row
  };

  /// Whether postfix has this built-in. It has no arrays, its min and max take two numbers, and a
  /// word without operands could not be told from a parameter.
  [[nodiscard]] constexpr bool isInPostfix() const {
    return kind != Min && kind != Max && kind != Dot && kind != Interp && arity != 0;
  }

  Kind kind;
  std::string_view word;
  std::size_t arity;
  /// The remaining fields are text for the manual.
  std::string_view usage;
  std::string_view operands;
  std::string_view help;
};

inline constexpr auto collectiveTable = [] {
  using enum Collective::Kind;
  return std::to_array<Collective>({
      {Sum, "sum", 1, "sum(a)", "an array or a number",
       "The sum of the elements, or over the rows; in infix also of several arguments."},
      {Mean, "mean", 1, "mean(a)", "an array or a number",
       "The mean of the elements, or over the rows; in infix also of several arguments."},
      {Min, "min", 1, "min(a)", "an array or a real number",
       "The least element, or the least over the rows."},
      {Max, "max", 1, "max(a)", "an array or a real number",
       "The greatest element, or the greatest over the rows."},
      {Dot, "dot", 2, "dot(a, b)", "two arrays", "The sum of a[i] * b[i]."},
      {Interp, "interp", 3, "interp(a, xs, ys)", "a float and two arrays",
       "Linear between the points, whose xs ascend; beyond them the nearest y."},
      {Std, "std", 1, "std(a)", "a number",
       "The standard deviation over the n rows, dividing by n."},
      {Count, "count", 1, "count(a)", "a number", "In how many rows a is true."},
      {Any, "any", 1, "any(a)", "a number", "1 if a is true in any row."},
      {All, "all", 1, "all(a)", "a number", "1 if a is true in every row."},
      {CumSum, "cumsum", 1, "cumsum(a)", "a number",
       "The sum of the rows up to and with this one."},
      {Shift, "shift", 2, "shift(a, k)", "a number and an int",
       "a as it was k rows earlier; NaN past either end."},
      {Row, "row", 0, "row()", "", "The number of the row, from 0."},
  });
}();

inline constexpr std::string_view otherWordForMean = "avg";

/// Looks up a collective by its word, in any letter case. Returns null if there is none.
inline const Collective *findCollective(std::string_view word) {
  if (detail::equalsIgnoringCase(word, otherWordForMean))
    word = "mean";
  const auto *found = std::ranges::find_if(collectiveTable, [&](const Collective &each) {
    return detail::equalsIgnoringCase(word, each.word);
  });
  return found == collectiveTable.end() ? nullptr : found;
}

} // namespace rpn
