// libFuzzer's target for the quick tier: text in either spelling must run there as it does in the
// interpreter.
#include "rpn/RPN.h"

#include <cstdio>
#include <cstdlib>

using namespace rpn;

/// What is printed, and then the results or the name of the error.
static std::string outcome(std::string_view text, Engine engine) {
  std::string output;
  try {
    const Program program = compile(
        text, {.engine = engine,
               .limits = {.nodes = 20'000, .arrayBytes = 8'000, .callDepth = 50, .steps = 200},
               .print = [&](std::string_view line) { output += line; }});
    const std::vector<Value> arguments(program.params().size(), 3);
    const Results results = program.evaluate(arguments);
    for (const Value &result : results.values)
      output += result.toString() + '\n';
  } catch (const Error &error) {
    output += error.diagnostics().front().name;
  }
  return output;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char *>(data), size);
  if (outcome(text, Engine::Quick) != outcome(text, Engine::Interpreter)) {
    (void)std::fputs("the quick tier differs from the interpreter\n", stderr);
    std::abort();
  }
  return 0;
}
