// rpn-jit: runs a program.
#include "Platform/Terminal.h"
#include "common/Tool.h"
#include "rpn-jit/Arguments.h"
#include "rpn-jit/Calculator.h"
#include "rpn-jit/Csv.h"
#include "rpn-jit/Libraries.h"

#include <chrono>
#include <filesystem>

using namespace rpn;
using namespace rpn::tools;

static constexpr const char *examples = R"(Examples:
  rpn-jit -e '3 4 + 5 *'                            postfix: prints 35
  rpn-jit -e 'z ^ (sin(1 / x) * y)' x=0.3 y=0.6 z=0.9
  rpn-jit examples/fib.infix n=30
  rpn-jit --load libm.so.6 -e 'extern fn j0(x); j0(1)'
  rpn-jit -e 'price * qty * (1 + vat)' --csv orders.csv vat=0.2)";

static void printTrace(std::string_view line) {
  (void)std::fflush(stdout);
  (void)std::fwrite(line.data(), 1, line.size(), stderr);
}

static void runOnce(std::string_view text, std::span<const std::string> words,
                    const Options &options, OutputFile &output) {
  const Program program = compile(text, options);
  warnWithGivenNames(text, program, words, options);
  Arguments given;
  const auto arguments = given.bind(program.params(), words, options);
  const auto start = std::chrono::steady_clock::now();
  const Results results = program.evaluate(arguments);
  if (options.onPhase)
    options.onPhase(
        "run", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  for (std::size_t i = 0; i < results.values.size(); ++i) {
    const std::string &name = program.results()[i].name;
    output.write((name.empty() ? "" : name + " = ") + results[i].toString() + '\n');
  }
}

int main(int argc, char **argv) { // NOLINT(bugprone-exception-escape)
  Tool tool("rpn-jit", "Runs a formula or a program, written in postfix or infix.", examples);
  std::vector<std::string> words;
  std::string outputPath = "-";
  tool.app
      .add_option("words", words, "The program's file, or - for standard input; then its values")
      ->type_name("FILE NAME=VALUE")
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  tool.addChoice("--engine", tool.options.engine,
                 {{"auto", Engine::Auto},
                  {"interp", Engine::Interpreter},
                  {"quick", Engine::Quick},
                  {"jit", Engine::JIT}},
                 "What runs the program (default: auto)");
  tool.app.add_option("-o", outputPath, "Write the output here")->type_name("FILE");
  bool repl = false;
  tool.app.add_flag("--repl", repl, "Start the calculator, as with no program on a terminal")
      ->excludes("-e");
  tool.app.add_flag_callback(
      "--trace", [&] { tool.options.trace = printTrace; },
      "Print each node as the interpreter runs it");
  tool.app.add_flag("--perf", tool.options.perfMap, "Name the JIT's functions for perf");
  std::vector<std::string> libraries;
  tool.addRepeatable("--load", libraries, "Find each extern fn in this shared library")
      ->type_name("LIBRARY");
  CsvMode csv(tool);

  return tool.run(argc, argv, [&] {
    if (repl && (!words.empty() || csv.isRequested()))
      throw Failure("--repl takes no program", Failure::wrongCommandLine);
    tool.options.findFunction = loadLibraries(libraries);
    if (repl || (words.empty() && !tool.hasInlineText() && !csv.isRequested() && isTerminal(stdin)))
      return runCalculator(tool.options);
    std::string file;
    if (std::error_code ignored;
        !tool.hasInlineText() && !words.empty() &&
        (words[0].find('=') == std::string::npos || std::filesystem::exists(words[0], ignored))) {
      file = words[0];
      words.erase(words.begin());
    }
    const std::string text = tool.readProgram(file, outputPath);
    OutputFile output(outputPath);
    tool.options.print = [&](std::string_view line) { output.write(line); };
    if (csv.isRequested())
      csv.run(text, words, output);
    else
      runOnce(text, words, tool.options, output);
    output.commit();
  });
}
