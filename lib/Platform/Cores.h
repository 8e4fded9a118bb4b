// Where threads may run, and how many can really run at once.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

namespace rpn {

/// The set of cores on which a thread may run.
struct Affinity {
  /// Returns an empty set if the system does not report the affinity.
  static Affinity ofThisThread();
  void applyToThisThread() const;

  bool operator==(const Affinity &) const = default;

  /// One bit for each core.
  std::array<std::uint64_t, 16> mask{};
};

/// The number of cores on which this process may run, capped by its control group's CPU quota.
unsigned availableCores();

/// The tightest CPU quota of this process's control group and its ancestors, in cores, rounded up.
/// `root` is prefixed to every path that is read.
std::optional<unsigned> readCoreQuota(const std::string &root = "");

} // namespace rpn
