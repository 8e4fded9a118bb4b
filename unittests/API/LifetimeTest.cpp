#include "Helpers.h"

#include <fstream>
#include <sys/prctl.h>
#include <unistd.h>

namespace rpn {
namespace {

double residentBytes() {
  double size = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}

std::ptrdiff_t countMappings() {
  std::ifstream maps("/proc/self/maps");
  return std::count(std::istreambuf_iterator<char>(maps), {}, '\n');
}

/// RPN_ROUNDS in the environment asks for a longer run.
int countRounds() {
  const char *setting = std::getenv("RPN_ROUNDS"); // NOLINT(concurrency-mt-unsafe)
  return setting ? std::stoi(setting) : 1500;
}

TEST(Lifetime, CompilingAndDestroyingLeavesMemoryFlat) {
  const int rounds = countRounds();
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

TEST(Lifetime, ManyProgramsShareFewMappings) {
  const int rounds = countRounds();
  const std::ptrdiff_t most = countMappings() + 20 + rounds / 500;
  std::vector<std::optional<Program>> programs(rounds);
  for (int i = 0; i < rounds; ++i)
    programs[i] = compile("x * 1.5 + " + std::to_string(i), {.engine = Engine::JIT});
  EXPECT_LT(countMappings(), most);
  for (int i = 0; i < rounds; i += 2)
    programs[i].reset();
  EXPECT_LT(countMappings(), most);
  for (int i = 1; i < rounds; i += 2)
    ASSERT_EQ((*programs[i])(2.0), 3 + i);
}

/// Linux's PR_SET_MDWE and PR_GET_MDWE, behind systemd's MemoryDenyWriteExecute.
constexpr int denyWriteExecute = 65;
constexpr int isWriteExecuteDenied = 66;

/// Ends the process, with 0 if all is well.
void runWithoutExecutableMemory(const Program &earlier) {
  prctl(denyWriteExecute, 1, 0, 0, 0);
  const Program formula = compile("exp(x) + 1");
  for (int call = 0; call < 300'000; ++call)
    EXPECT_EQ(formula(0.0), 2);
  std::vector<double> column(100'000);
  formula.map({column}, column);
  EXPECT_EQ(column.back(), 2);
  EXPECT_EQ(compile("var s = 0; for i in 0..5 { s += i; } s")(), 10);
  EXPECT_EQ(earlier(1.0), 3);
  const std::string refusal =
      "this process may not make memory executable; use the automatic engine or the interpreter";
  EXPECT_MESSAGE(compile("x", {.engine = Engine::JIT}), refusal);
  EXPECT_MESSAGE(formula.pointer<double(double)>(), refusal);
  _exit(testing::Test::HasFailure() ? 1 : 0);
}

TEST(Tiers, TheInterpreterQuietlyStandsInForForbiddenCode) {
  if (prctl(isWriteExecuteDenied, 0, 0, 0, 0) != 0)
    GTEST_SKIP() << "needs Linux 6.3";
  const Program earlier = compile("x * 3", {.engine = Engine::JIT});
  EXPECT_EXIT(runWithoutExecutableMemory(earlier), testing::ExitedWithCode(0), "^$");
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
