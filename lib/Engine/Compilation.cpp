#include "Engine/Compilation.h"

#include "Runtime/Cpu.h"

namespace rpn {

static const char *const cpu = chosenCpu();

CodeRequest Compilation::request(const Module &variant) const {
  return {.module = variant,
          .source = source,
          .options = options,
          .host = host,
          .cpu = cpu,
          .isAbandoned = isAbandoned};
}

} // namespace rpn
