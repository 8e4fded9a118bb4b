#include "rpn-jit/Calculator.h"

#include "Platform/Terminal.h"
#include "common/Report.h"
#include "rpn-jit/LineEditor.h"
#include "rpn/RPN.h"

#include <algorithm>
#include <csignal>
#include <sstream>

namespace rpn::tools {

static volatile std::sig_atomic_t isInterrupted = 0;

extern "C" void noteInterrupt(int) { isInterrupted = 1; }

static constexpr const char *overview =
    R"(Type postfix (3 4 + 5 *) or infix ((3 + 4) * 5). The stack is shown after each line, top last.
  dup drop swap over rot nip tuck    rearrange the stack
  2.5 to x    let g = 9.81           variables
  : sq dup * ;    fn f(x) = x^2      words and functions
  help NAME                          describe a built-in
  clear                              empty the stack
  ir, llvm, asm                      show what the last line compiled to
  quit, or Ctrl-D                    leave)";

static constexpr std::array otherWords{"help",  "clear", "ir",     "llvm",  "asm",  "quit", "dup",
                                       "drop",  "swap",  "over",   "rot",   "nip",  "tuck", "print",
                                       "begin", "while", "repeat", "until", "then", "else", "let",
                                       "var",   "for",   "return", "array", "len"};

static void printHelp(const std::string &name) {
  std::string all;
  for (const BuiltinInfo &builtin : builtins()) {
    all += (all.size() - std::min(all.rfind('\n'), all.size()) > 88 || all.empty() ? '\n' : ' ') +
           builtin.name;
    if (builtin.name != name && std::ranges::find(builtin.aliases, name) == builtin.aliases.end())
      continue;
    std::printf("%s  %s\n", builtin.usage.c_str(), builtin.help.c_str());
    return;
  }
  if (!name.empty())
    throw Failure("no built-in is named '" + name + "'; 'help' lists them");
  std::printf("%s\nBuilt-ins:%s\n", overview, all.c_str());
}

static void printStack(const Session &session) {
  std::string line;
  for (const Value &value : session.stack())
    line += (line.empty() ? "" : " ") + value.toString();
  std::puts(line.empty() ? "(empty)" : line.c_str());
}

/// Gives false to leave. A name that the user has defined is never a command.
static bool obey(Session &session, const std::string &input) {
  std::istringstream words(input);
  std::string command;
  std::string argument;
  words >> command >> argument;
  if (const auto names = session.names();
      std::ranges::find(names, command) != names.end() || (!argument.empty() && command != "help"))
    command.clear();
  if (command == "quit" || command == "exit")
    return false;
  if (command == "help") {
    printHelp(argument);
  } else if (command == "ir" || command == "llvm" || command == "asm") {
    const Output output = command == "ir"     ? Output::IR
                          : command == "llvm" ? Output::LLVM
                                              : Output::Assembly;
    (void)std::fputs(session.emitLatest(output).c_str(), stdout);
  } else {
    command == "clear" ? session.clearStack() : session.enter(input);
    printStack(session);
  }
  return true;
}

void runCalculator(Options options) {
  options.fileName = "<input>";
  options.poll = [] {
    if (isInterrupted != 0)
      throw Failure("interrupted");
  };
  Session session(std::move(options));
  LineEditor editor([&] {
    std::vector<std::string> names = session.names();
    names.insert(names.end(), otherWords.begin(), otherWords.end());
    for (const BuiltinInfo &builtin : builtins())
      names.push_back(builtin.name);
    return names;
  });
  if (editor.isInteractive()) {
    catchInterrupts(noteInterrupt);
    std::printf("RPN %s. Type 'help' to begin.\n", version());
  }

  std::string input;
  for (bool goesOn = true; goesOn;) {
    std::string line;
    const LineEditor::Status status = editor.read(input.empty() ? "> " : ". ", line);
    goesOn = status != LineEditor::Status::End;
    input += (input.empty() || !goesOn ? "" : "\n") + line;
    isInterrupted = 0;
    try {
      if (status == LineEditor::Status::Line && session.isUnfinished(input))
        continue;
      if (status != LineEditor::Status::Interrupted &&
          input.find_first_not_of(" \t\r") != std::string::npos)
        goesOn &= obey(session, input);
    } catch (const Error &error) {
      report(error);
    } catch (const Failure &failure) {
      report(failure);
    }
    input.clear();
  }
}

} // namespace rpn::tools
