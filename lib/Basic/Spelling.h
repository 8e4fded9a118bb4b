// Suggestions for "did you mean" notes.
#pragma once

#include <string>
#include <string_view>

namespace rpn {

/// Finds the candidate nearest to a misspelled name, if any is near enough to suggest a typo.
class NearestName {
public:
  explicit NearestName(std::string_view typed);

  void consider(std::string_view candidate);
  /// Empty if no candidate was near.
  [[nodiscard]] const std::string &best() const { return nearest; }

private:
  std::string typed;
  std::string nearest;
  std::size_t distanceToBeat;
};

} // namespace rpn
