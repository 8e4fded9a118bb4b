#include "Basic/Spelling.h"

#include "rpn/detail/Rules.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace rpn {

static constexpr std::size_t longestName = 63;

/// The restricted Damerau-Levenshtein distance: insertions, deletions, replacements and swaps of
/// neighbours, ignoring letter case. Only the last three rows of its matrix are kept.
static std::size_t editDistance(std::string_view a, std::string_view b) {
  auto same = [&](std::size_t i, std::size_t j) {
    return detail::toLower(a[i - 1]) == detail::toLower(b[j - 1]);
  };
  std::array<std::array<std::size_t, longestName + 1>, 3> rows{};
  std::iota(rows[0].begin(), rows[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    auto &row = rows[i % 3];
    const auto &above = rows[(i + 2) % 3];
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j))
        row[j] = std::min(row[j], rows[(i + 1) % 3][j - 2] + 1);
    }
  }
  return rows[a.size() % 3][b.size()];
}

NearestName::NearestName(std::string_view typed)
    : typed(typed), distanceToBeat(typed.size() > longestName ? 0 : typed.size() / 3 + 1) {}

void NearestName::consider(std::string_view candidate) {
  const auto [shorter, longer] = std::minmax({typed.size(), candidate.size()});
  if (candidate == typed || longer > longestName || longer - shorter >= distanceToBeat)
    return;
  if (const std::size_t distance = editDistance(typed, candidate); distance < distanceToBeat) {
    distanceToBeat = distance;
    nearest = candidate;
  }
}

} // namespace rpn
