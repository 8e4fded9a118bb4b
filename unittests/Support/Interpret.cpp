#include "Support/Interpret.h"

#include "IR/Verifier.h"
#include "Interp/Interpreter.h"
#include "Passes/PassRunner.h"

namespace rpn::test {

std::string summarize(const Error &error) {
  std::string text;
  for (const Diagnostic &each : error.diagnostics()) {
    text += text.empty() ? "" : "\n";
    if (each.line != 0)
      text += std::to_string(each.line) + ':' + std::to_string(each.column) + ": ";
    text += each.message;
  }
  return text;
}

Module prepare(const Source &source, const Options &options) {
  Module module = parse(source, options);
  for (const std::vector<std::string> &by : options.gradients)
    runPasses(pipeline::differentiate, module,
              {.source = source, .options = options, .gradientBy = by});
  runPasses(pipeline::prepare, module, {source, options});
  DiagnosticList diagnostics;
  verify(module, diagnostics);
  if (diagnostics.hasErrors())
    throw diagnostics.toError(source);
  return module;
}

std::string interpretText(std::string_view text, const std::vector<Value> &arguments,
                          Options options) {
  std::string output;
  options.print = [&](std::string_view line) { output += line; };
  try {
    const Source source(options.fileName, text);
    const Module module = prepare(source, options);
    const Function &main = module.main();
    std::vector<Cell> cells;
    cells.reserve(main.params.size() + main.results.size());
    for (const Port &param : main.params)
      cells.push_back(toCell(arguments.at(cells.size()), param.type));
    cells.resize(main.params.size() + main.results.size());
    Cell *result = cells.data() + main.params.size();
    const Host host{source, options, module};
    Execution execution(host);
    interpret(execution, findEffects(module), cells.data(), result);
    for (const Port &port : main.results)
      output += toValue(*result++, port.type).toString() + '\n';
  } catch (const Error &error) {
    output += summarize(error) + '\n';
  }
  return output.substr(0, output.size() - 1);
}

} // namespace rpn::test
