// A container's share of the CPU is a quota on its control group, which the affinity mask does not
// show. /proc/self/cgroup names the group, /proc/self/mountinfo says where its hierarchy is
// mounted, and each folder from there down to the group may set a quota.
#include "Platform/Cores.h"

#include "Platform/Cancellation.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <fcntl.h>
#include <sched.h>
#include <thread>
#include <unistd.h>
#include <vector>

namespace rpn {

/// Returns an empty string if the file cannot be read.
static std::string contentsOf(const std::string &path) {
  std::string text;
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0)
    return text;
  std::array<char, 1024> buffer{};
  for (ssize_t size = 0; (size = read(file, buffer.data(), buffer.size())) > 0;)
    text.append(buffer.data(), size);
  close(file);
  return text;
}

static std::vector<std::string> split(const std::string &text, char separator) {
  std::vector<std::string> parts(1);
  for (const char c : text)
    c == separator ? void(parts.emplace_back()) : parts.back().push_back(c);
  return parts;
}

static bool listsCpu(const std::string &controllers) {
  return (',' + controllers + ',').find(",cpu,") != std::string::npos;
}

/// The quota that one folder sets, in cores. It is infinite for "max" in cgroup version 2, for -1
/// in version 1, and if the folder has no quota file.
static double quotaIn(const std::string &folder, bool isVersion2) {
  const std::string text = isVersion2 ? contentsOf(folder + "/cpu.max")
                                      : contentsOf(folder + "/cpu.cfs_quota_us") +
                                            contentsOf(folder + "/cpu.cfs_period_us");
  char *rest = nullptr;
  const long long time = std::strtoll(text.c_str(), &rest, 10);
  const long long period = std::strtoll(rest, nullptr, 10);
  return time > 0 && period > 0 ? static_cast<double>(time) / static_cast<double>(period)
                                : INFINITY;
}

/// The tightest quota on the way down to `group`, in any mount of its hierarchy.
static double quotaOf(const std::string &root, const std::string &group, bool isVersion2) {
  double quota = INFINITY;
  for (const std::string &line : split(contentsOf(root + "/proc/self/mountinfo"), '\n')) {
    // ID PARENT DEVICE TOP MOUNT-POINT ... - TYPE SOURCE OPTIONS
    const std::vector<std::string> fields = split(line, ' ');
    if (fields.size() < 10)
      continue;
    const std::string &type = fields[fields.size() - 3];
    if (isVersion2 ? type != "cgroup2" : type != "cgroup" || !listsCpu(fields.back()))
      continue;
    // A container sees its own group as the top of the mount.
    const std::string top = fields[3] == "/" ? "" : fields[3];
    if (!(group + '/').starts_with(top + '/'))
      continue;
    std::string folder = root + fields[4];
    for (const std::string &name : split(group.substr(top.size()), '/'))
      quota = std::min(quota, quotaIn(folder += '/' + name, isVersion2));
  }
  return quota;
}

std::optional<unsigned> readCoreQuota(const std::string &root) {
  const NoCancellation noCancellation;
  double quota = INFINITY;
  for (const std::string &line : split(contentsOf(root + "/proc/self/cgroup"), '\n')) {
    // ID:CONTROLLERS:GROUP, without controllers in version 2. The group may hold colons.
    const std::vector<std::string> fields = split(line, ':');
    if (fields.size() >= 3 && (fields[1].empty() || listsCpu(fields[1])))
      quota = std::min(quota, quotaOf(root, line.substr(fields[0].size() + fields[1].size() + 2),
                                      fields[1].empty()));
  }
  return quota < UINT16_MAX ? std::optional(static_cast<unsigned>(std::ceil(quota))) : std::nullopt;
}

/// Caches the quota for ten seconds: it can change, but takes too long to read for every call.
static unsigned recentQuota() {
  using Clock = std::chrono::steady_clock;
  static constinit std::atomic<unsigned> quota = UINT16_MAX;
  static constinit std::atomic<Clock::time_point> expiry{Clock::time_point::min()};
  if (const Clock::time_point now = Clock::now(); now > expiry.load()) {
    quota = readCoreQuota().value_or(UINT16_MAX);
    expiry = now + std::chrono::seconds(10);
  }
  return quota;
}

Affinity Affinity::ofThisThread() {
  cpu_set_t cores{};
  sched_getaffinity(0, sizeof cores, &cores);
  return std::bit_cast<Affinity>(cores);
}

void Affinity::applyToThisThread() const {
  const auto cores = std::bit_cast<cpu_set_t>(*this);
  sched_setaffinity(0, sizeof cores, &cores);
}

unsigned availableCores() {
  cpu_set_t allowed;
  const unsigned cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                             ? static_cast<unsigned>(CPU_COUNT(&allowed))
                             : std::thread::hardware_concurrency();
  return std::clamp(cores, 1U, recentQuota());
}

} // namespace rpn
