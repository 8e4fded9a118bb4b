// libFuzzer's target: text in the spelling RPN_FUZZ_SYNTAX, through to the interpreter.
#include "Emit/CInterface.h"
#include "Emit/Emitters.h"
#include "IR/Parts.h"
#include "IR/Printer.h"
#include "Support/Interpret.h"

#include <cstdio>
#include <cstdlib>

using namespace rpn;

static void require(bool holds, const char *what) {
  if (holds)
    return;
  (void)std::fprintf(stderr, "%s\n", what);
  std::abort();
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char *>(data), size);
  Options options{.syntax = Syntax::RPN_FUZZ_SYNTAX,
                  .limits = {.nodes = 20'000, .arrayBytes = 8'000, .callDepth = 50, .steps = 200}};
  const Source source(options.fileName, text);
  Module module;
  try {
    module = parse(source, options);
  } catch (const Error &) {
    return 0;
  }
  const std::string printed = printModule(module);
  require(printModule(parse(Source("again.irpn", printed), {})) == printed,
          "print, parse, print is not the identity");
  emitDot(module);
  try {
    emitPostfix(module, source);
  } catch (const Error &error) {
    require(error.diagnostics()[0].name == "NotAFormula", error.what());
  }
  if (std::ranges::any_of(module.functions, &Function::isExtern) || hasArrayPorts(module.main()))
    return 0;

  const std::vector<Value> arguments(module.main().params.size(), 3);
  options.optLevel = 0;
  const std::string plain = test::interpretText(text, arguments, options);
  options.optLevel = 2;
  require(test::interpretText(text, arguments, options) == plain, "a transform changed a result");
  return 0;
}
