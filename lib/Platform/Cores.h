// How many threads can really run at once.
#pragma once

#include <optional>
#include <string>

namespace rpn {

/// The cores on which this process may run, or fewer if its control group has time for fewer.
unsigned availableCores();

/// The tightest quota of this process's control group and those above it, in cores, rounded up.
/// `root` goes before every path.
std::optional<unsigned> readCoreQuota(const std::string &root = "");

} // namespace rpn
