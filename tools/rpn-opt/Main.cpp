// rpn-opt: runs passes on Indexed RPN, and prints the result.
#include "common/Tool.h"
#include "rpn/detail/Passes.h"

#include <algorithm>

using namespace rpn;
using namespace rpn::tools;

static constexpr const char *examples = R"(Examples:
  rpn-opt --passes=lower,simplify model.irpn
  rpn-llc model.infix --emit=ir | rpn-opt --passes=prepare -
  rpn-opt --passes=differentiate --grad x -e 'sin(x) * y'
  rpn-opt --list-passes)";

static std::string describePasses() {
  constexpr std::size_t nameWidth = 18;
  std::string text;
  for (const detail::PassDescription &pass : detail::listPasses())
    text +=
        std::string(pass.name) + std::string(nameWidth - pass.name.size(), ' ') + pass.help + '\n';
  return text;
}

static void checkPasses(const detail::PassRequest &request, const Options &options) {
  const std::vector<detail::PassDescription> known = detail::listPasses();
  for (const std::string &name : request.passes)
    if (std::ranges::find(known, name, &detail::PassDescription::name) == known.end())
      throw Failure("there is no pass '" + name + "'; --list-passes shows them all",
                    Failure::wrongCommandLine);
  auto checkPair = [&](const std::string &pass, const std::string &option, bool hasOption) {
    if ((std::ranges::count(request.passes, pass) != 0) != hasOption)
      throw Failure("the pass '" + pass + "' and " + option + " go together; give both or neither",
                    Failure::wrongCommandLine);
  };
  checkPair("differentiate", "--grad", !options.gradients.empty());
  checkPair("spread-param", "--spread", !request.spreadName.empty());
}

int main(int argc, char **argv) { // NOLINT(bugprone-exception-escape)
  Tool tool("rpn-opt", "Runs the compiler's passes on a program or its IR, and prints the IR.",
            examples);
  std::string file;
  std::string outputPath = "-";
  bool listsPasses = false;
  detail::PassRequest request;
  tool.app.add_option("file", file, "The file, or - for standard input")->type_name("FILE");
  tool.app.add_option("-o", outputPath, "Write here (default: standard output)")->type_name("FILE");
  tool.addNames("--passes", request.passes, "The passes to run, in this order")
      ->multi_option_policy(CLI::MultiOptionPolicy::Join)
      ->delimiter(',');
  tool.app.add_flag("--list-passes", listsPasses, "Print the name and the task of each pass");
  tool.addNames("--scalars", request.scalars, "The parameters that are the same in all rows");
  tool.addChoice("--arrays", request.passesPointers, {{"handles", false}, {"pointers", true}},
                 "How lower-ports passes arrays (default: handles)");
  CLI::Option *spread =
      tool.app.add_option("--spread", request.spreadName, "The array parameter for spread-param")
          ->type_name("NAME");
  spread->needs(
      tool.addCount("--length", request.spreadLength, "The length of that array")->needs(spread));

  return tool.run(argc, argv, [&] {
    checkPasses(request, tool.options);
    const std::string text = listsPasses ? describePasses()
                                         : detail::runPassesOn(tool.readProgram(file, outputPath),
                                                               request, tool.options);
    OutputFile output(outputPath);
    output.write(text);
    output.commit();
  });
}
