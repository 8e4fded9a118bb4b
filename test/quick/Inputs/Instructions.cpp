// Prints the machine code that the quick tier makes of IR text, as bytes for llvm-mc to
// disassemble. A top level of floats that cannot fail becomes a C function, and any other an
// rpn_entry.
#include "Parse/Parse.h"
#include "Quick/Scalar/ScalarCode.h"

#include <cstdio>
#include <iostream>
#include <sstream>

using namespace rpn;

static void printCode(const Module &module, const Source &source, const Options &options) {
  const EffectTable effects = findEffects(module);
  auto isDouble = [](const Port &port) { return port.type == Type::Float; };
  const bool isDirect = std::ranges::all_of(module.main().params, isDouble) &&
                        module.main().resultType() == Type::Float &&
                        !effects[FunctionId::Main].needsContext();
  const Host host{source, options, module};
  const quick::ScalarCode code(host, effects, {.isDirect = isDirect});
  // The brackets keep llvm-mc from reading one module's constants as the start of the next.
  std::printf("[");
  for (const char byte : code.bytesFromEntry())
    std::printf(" 0x%02x", static_cast<unsigned char>(byte));
  std::printf(" ]\n");
}

int main() { // NOLINT(bugprone-exception-escape)
  std::ostringstream text;
  text << std::cin.rdbuf();
  const Source source("<stdin>", text.str());
  const Options options{.syntax = Syntax::IR};
  std::vector<Diagnostic> warnings;
  for (const Module &module : parseForPasses(source, options, warnings))
    printCode(module, source, options);
}
