#include "Helpers.h"

#include <fstream>
#include <set>
#include <unistd.h>

namespace rpn {
namespace {

using test::countMappings;

double residentBytes() {
  double size = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}

/// RPN_ROUNDS in the environment asks for a longer run.
int countRounds() {
  const char *setting = std::getenv("RPN_ROUNDS"); // NOLINT(concurrency-mt-unsafe)
  return setting ? std::stoi(setting) : 1500;
}

using Lifetime = testing::TestWithParam<Engine>;
INSTANTIATE_TEST_SUITE_P(Compilers, Lifetime, testing::Values(Engine::Quick, Engine::JIT));

TEST_P(Lifetime, CompilingAndDestroyingLeavesMemoryFlat) {
  const int rounds = countRounds();
  double before = 0;
  for (int round = -300; round < rounds; ++round) {
    before = round == 0 ? residentBytes() : before;
    const std::string name = "x" + std::to_string(round + 300);
    ASSERT_EQ(compile(name + " * " + std::to_string(round), {.engine = GetParam()})(2.0),
              2 * round);
  }
  const double growth = (residentBytes() - before) / rounds;
  std::printf("%.1f bytes a round\n", growth);
  EXPECT_LT(growth, 1024);
}

TEST_P(Lifetime, ManyProgramsShareFewMappings) {
  const int rounds = countRounds();
  const std::ptrdiff_t most = countMappings() + 20 + rounds / 500;
  std::vector<std::optional<Program>> programs(rounds);
  for (int i = 0; i < rounds; ++i)
    programs[i] = compile("x * 1.5 + " + std::to_string(i), {.engine = GetParam()});
  EXPECT_LT(countMappings(), most);
  for (int i = 0; i < rounds; i += 2)
    programs[i].reset();
  EXPECT_LT(countMappings(), most);
  for (int i = 1; i < rounds; i += 2)
    ASSERT_EQ((*programs[i])(2.0), 3 + i);
}

TEST(QuickCode, SmallProgramsSharePages) {
  std::set<std::uintptr_t> pages;
  std::vector<Program> programs;
  for (int i = 0; i < 640; ++i) {
    programs.push_back(compile("x * 1.5 + " + std::to_string(i), {.engine = Engine::Quick}));
    const auto &state =
        reinterpret_cast<const std::shared_ptr<detail::Shortcut> &>(programs.back());
    pages.insert(reinterpret_cast<std::uintptr_t>(state->code.load()) / 4096);
  }
  EXPECT_LE(pages.size(), 22);
  EXPECT_GT(test::countMappings(" r-xs "), 0);
  EXPECT_EQ(test::countMappings(" rwx"), 0);
}

/// Several chunks of code are filled and given back around it.
TEST(QuickCode, OutlivesItsNeighbours) {
  const Program survivor = compile("x * 3", {.engine = Engine::Quick});
  const std::ptrdiff_t before = test::countMappings(" r-xs ");
  std::string text = "x";
  for (int i = 0; i < 400; ++i)
    text += " + 1";
  for (int i = 0; i < 700; ++i)
    ASSERT_EQ(compile(text, {.engine = Engine::Quick})(i), i + 400);
  EXPECT_EQ(survivor(2.0), 6);
  EXPECT_LE(test::countMappings(" r-xs "), before + 1);
}

} // namespace
} // namespace rpn
