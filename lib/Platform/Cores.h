// Where threads may run, and how many can really run at once.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

namespace rpn {

/// The set of cores on which a thread may run.
struct Affinity {
  /// The set is empty if the system does not tell.
  static Affinity ofThisThread();
  void applyToThisThread() const;

  bool operator==(const Affinity &) const = default;

  /// One bit for each core.
  std::array<std::uint64_t, 16> mask{};
};

/// The cores on which this process may run, or fewer if its control group has time for fewer.
unsigned availableCores();

/// The tightest quota of this process's control group and those above it, in cores, rounded up.
/// `root` goes before every path.
std::optional<unsigned> readCoreQuota(const std::string &root = "");

} // namespace rpn
