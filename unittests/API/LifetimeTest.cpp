#include "Helpers.h"

#include <fstream>
#include <unistd.h>

namespace rpn {
namespace {

double residentBytes() {
  double size = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}

/// RPN_ROUNDS in the environment asks for a longer run.
TEST(Lifetime, CompilingAndDestroyingLeavesMemoryFlat) {
  const char *setting = std::getenv("RPN_ROUNDS"); // NOLINT(concurrency-mt-unsafe)
  const int rounds = setting ? std::stoi(setting) : 1500;
  double before = 0;
  for (int round = -300; round < rounds; ++round) {
    before = round == 0 ? residentBytes() : before;
    const std::string name = "x" + std::to_string(round + 300);
    ASSERT_EQ(compile(name + " * " + std::to_string(round), {.engine = Engine::JIT})(2.0),
              2 * round);
  }
  const double growth = (residentBytes() - before) / rounds;
  std::printf("%.1f bytes a round\n", growth);
  EXPECT_LT(growth, 1024);
}

TEST(Tiers, AFormulaIsCompiledOnlyOnceItIsHot) {
  bool isCompiled = false;
  auto watch = [&](std::string_view phase, double) { isCompiled |= phase == "link"; };
  const Program f = compile("sin(x) * x", {.onPhase = watch});
  const double first = f(0.7);
  EXPECT_FALSE(isCompiled);
  for (int call = 0; call < 1'000'000; ++call)
    ASSERT_EQ(f(0.7), first);
  EXPECT_TRUE(std::exchange(isCompiled, false));
  compile("while x { }", {.onPhase = watch});
  EXPECT_TRUE(isCompiled) << "a loop may run for long";
}

} // namespace
} // namespace rpn
