#include "Platform/Cores.h"

#include <filesystem>
#include <fstream>
#include <gtest/gtest.h>
#include <map>

namespace rpn {
namespace {

/// The quota on a system that has just these files.
std::optional<unsigned> quotaWith(const std::map<std::string, std::string> &files) {
  std::string root = testing::TempDir() + "rpn-XXXXXX";
  EXPECT_TRUE(mkdtemp(root.data()));
  for (const auto &[path, text] : files) {
    std::filesystem::create_directories(std::filesystem::path(root + path).parent_path());
    std::ofstream(root + path) << text << '\n';
  }
  const auto quota = readCoreQuota(root);
  std::filesystem::remove_all(root);
  return quota;
}

constexpr const char *version2 = "30 25 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw";

TEST(Cores, TheTightestGroupOnTheWayCounts) {
  EXPECT_EQ(quotaWith({{"/proc/self/cgroup", "0::/pods/a:b/job"},
                       {"/proc/self/mountinfo", version2},
                       {"/sys/fs/cgroup/pods/cpu.max", "800000 100000"},
                       {"/sys/fs/cgroup/pods/a:b/cpu.max", "250000 100000"},
                       {"/sys/fs/cgroup/pods/a:b/job/cpu.max", "max 100000"}}),
            3U);
}

TEST(Cores, AContainerSeesItsGroupAtTheTop) {
  EXPECT_EQ(quotaWith({{"/proc/self/cgroup", "0::/"},
                       {"/proc/self/mountinfo", version2},
                       {"/sys/fs/cgroup/cpu.max", "5000 100000"}}),
            1U);
  EXPECT_EQ(quotaWith({{"/proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/box/7"},
                       {"/proc/self/mountinfo",
                        "41 30 0:33 /box/7 /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu,cpuacct"},
                       {"/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "200000"},
                       {"/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000"}}),
            2U);
}

TEST(Cores, MostProcessesHaveNoQuota) {
  EXPECT_EQ(quotaWith({}), std::nullopt);
  EXPECT_EQ(quotaWith({{"/proc/self/cgroup", "1:cpu:/"},
                       {"/proc/self/mountinfo", "41 30 0:33 / /cpu rw - cgroup cgroup rw,cpu"},
                       {"/cpu/cpu.cfs_quota_us", "-1"},
                       {"/cpu/cpu.cfs_period_us", "100000"}}),
            std::nullopt);
}

} // namespace
} // namespace rpn
