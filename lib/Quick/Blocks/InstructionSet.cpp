#include "Quick/Blocks/InstructionSet.h"

#include "Runtime/Cpu.h"

// The table of routines for each instruction set. Rules in lib/CMakeLists.txt generate them.
extern "C" {
[[gnu::visibility("hidden")]] extern const std::int32_t rpn_routines_baseline[];
[[gnu::visibility("hidden")]] extern const std::int32_t rpn_routines_avx2[];
[[gnu::visibility("hidden")]] extern const std::int32_t rpn_routines_avx512[];
}

namespace rpn::quick {

static const std::int32_t *chooseTable() noexcept {
#if !RPN_HAS_ROUTINES
  return nullptr;
#elif defined(__x86_64__)
  __builtin_cpu_init();
  const std::string_view cpu = chosenCpu();
  const bool isNative = cpu == "native";
  if (isNative ? __builtin_cpu_supports("x86-64-v4") != 0 : cpu == "x86-64-v4")
    return rpn_routines_avx512;
  if (isNative ? __builtin_cpu_supports("x86-64-v3") != 0 : cpu == "x86-64-v3")
    return rpn_routines_avx2;
  return rpn_routines_baseline;
#else
  return rpn_routines_baseline;
#endif
}

static const std::int32_t *const table = chooseTable();

bool hasRoutines() { return table != nullptr; }

Routine *findRoutine(RoutineKey key) {
  const std::int32_t distance = table[key.position()];
  assert(distance != 0);
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return reinterpret_cast<Routine *>(reinterpret_cast<std::intptr_t>(table) + distance);
}

} // namespace rpn::quick
