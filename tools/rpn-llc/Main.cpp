// rpn-llc: compiles a program ahead of time.
#include "common/Tool.h"
#include "rpn-llc/Link.h"

#include <filesystem>

using namespace rpn;
using namespace rpn::tools;
namespace fs = std::filesystem;

static constexpr const char *examples = R"(Examples:
  rpn-llc -e '3 4 + 5 *' -o prog.o && cc prog.o -lm && ./a.out
  rpn-llc model.infix --name model -o model.o       a function for C and C++
  rpn-llc model.infix --name model --emit=header    and its declaration
  rpn-llc model.infix --target=aarch64 --emit=asm
  rpn-llc -e '(3 + 4) * 5' --emit=rpn               prints 3 4 + 5 *)";

namespace {
struct Kind {
  std::string_view name;
  Output output;
  /// Of an output file that is of this kind when --emit does not say.
  std::string_view ending;
};
} // namespace

static constexpr auto kinds = std::to_array<Kind>({
    {"obj", Output::Object, ".o"},
    {"exe", Output::Object, ".out"},
    {"shared", Output::Object, ".so"},
    {"asm", Output::Assembly, ".s"},
    {"llvm", Output::LLVM, ".ll"},
    {"c", Output::C, ".c"},
    {"header", Output::Header, ".h"},
    {"ir", Output::IR, ".irpn"},
    {"rpn", Output::Postfix, ".rpn"},
    {"dot", Output::Dot, ".dot"},
});

static const Kind *kindFor(const fs::path &output) {
  const std::map<std::string, std::string> synonyms{
      {".hpp", ".h"}, {".hh", ".h"},  {".hxx", ".h"},   {".h++", ".h"}, {".H", ".h"},
      {".S", ".s"},   {".asm", ".s"}, {".exe", ".out"}, {".gv", ".dot"}};
  // Endings that promise something else than an object, with what to do in its place.
  constexpr auto refused = std::to_array<std::pair<std::string_view, std::string_view>>({
      {" .cpp .cc .cxx .c++ .C ", "C++; write C to a file that ends in .c, and its header to .h"},
      {" .bc ", "bitcode; write LLVM's text to a file that ends in .ll, and run llvm-as on it"},
      {" .a .lib ", "an archive; write an object that ends in .o, and run ar on it"},
      {" .dll .dylib .wasm ", "another system's library; a shared library for Linux ends in .so"},
      {" .infix .py .rs .js .f90 ", "another language; choose what to write with --emit"},
  });
  std::string ending = output.extension().string();
  // Only in an ending of one letter does the case matter: .C is C++.
  if (ending.size() > 2)
    std::ranges::transform(ending, ending.begin(), [](unsigned char c) { return std::tolower(c); });
  for (const auto &[endings, remedy] : refused)
    if (endings.find(' ' + ending + ' ') != std::string_view::npos)
      throw Failure("the ending of '" + output.string() +
                        "' asks for what rpn-llc cannot write: " + std::string(remedy),
                    Failure::wrongCommandLine);
  if (synonyms.contains(ending))
    ending = synonyms.at(ending);
  else if (const std::string name = output.string(); // As in libf.so.1.2.
           name.substr(0, name.find_last_not_of(".0123456789") + 1).ends_with(".so"))
    ending = ".so";
  const auto *kind = std::ranges::find(kinds, ending, &Kind::ending);
  return kind == kinds.end() ? kinds.begin() : kind;
}

static std::string defaultOutput(const Kind &kind, const std::string &file) {
  if (kind.output != Output::Object)
    return "-";
  if (kind.name == "exe")
    return "a.out";
  return (file.empty() || file == "-" ? "a" : fs::path(file).stem().string()) +
         std::string(kind.ending);
}

int main(int argc, char **argv) { // NOLINT(bugprone-exception-escape)
  Tool tool("rpn-llc", "Compiles a formula or a program to an object file, C or other text.",
            examples);
  std::string file;
  std::string outputPath;
  const Kind *kind = nullptr;
  EmitOptions what;
  std::vector<std::pair<std::string, const Kind *>> choices;
  choices.reserve(kinds.size());
  for (const Kind &each : kinds)
    choices.emplace_back(each.name, &each);
  tool.app.add_option("file", file, "The program's file, or - for standard input")
      ->type_name("FILE");
  tool.app.add_option("-o", outputPath, "Write here (default: text goes to standard output)")
      ->type_name("FILE");
  tool.addChoice("--emit", kind, choices, "What to write (default: by the ending of -o, else obj)");
  tool.app.add_option("--target", what.target,
                      "x86_64, aarch64 or a triple (default: this machine)");
  tool.app.add_option("--cpu", what.cpu,
                      "A CPU's name, or native (default: the target's baseline)");
  tool.app.add_option("--name", what.name, "Export the top level as this C function, with no main");
  tool.app.add_flag("--array", what.array, "Make that function a kernel that runs over columns")
      ->needs("--name");
  LinkOptions linking;
  tool.addRepeatable("-l", linking.libraries, "Link with this library")->type_name("NAME");
  tool.addRepeatable("-L", linking.folders, "Look for libraries here")->type_name("FOLDER");

  return tool.run(argc, argv, [&] {
    kind = kind ? kind : kindFor(outputPath);
    outputPath = outputPath.empty() ? defaultOutput(*kind, file) : outputPath;
    const bool links = kind->name == "exe" || kind->name == "shared";
    const std::string text = tool.readProgram(file, outputPath);
    if (links && outputPath == "-")
      throw Failure("a linked output needs a file", Failure::wrongCommandLine);
    if (!links && !(linking.libraries.empty() && linking.folders.empty()))
      throw Failure("-l and -L are for linking; add --emit=exe or --emit=shared, or give them to "
                    "your own linker",
                    Failure::wrongCommandLine);
    if (kind->name == "exe" && !what.name.empty())
      throw Failure("an executable needs main, which --name leaves out", Failure::wrongCommandLine);
    what.output = kind->output;
    std::string bytes;
    try {
      bytes = emit(text, what, tool.options);
    } catch (const Error &error) {
      const Diagnostic &cause = error.diagnostics().front();
      if (cause.name == "UnknownTarget" || cause.name == "UnknownCpu")
        throw Failure(cause.message, Failure::wrongCommandLine);
      throw;
    }
    linking.target = what.target;
    linking.isShared = kind->name == "shared";
    if (links)
      return link(bytes, linking, outputPath);
    OutputFile output(outputPath);
    output.write(bytes);
    output.commit();
  });
}
