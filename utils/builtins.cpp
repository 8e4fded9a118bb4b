// Prints docs/builtins.md.
#include <rpn/RPN.h>

#include <iostream>

static std::string code(const std::string &text) {
  std::string cell;
  for (const char c : text)
    cell += c == '|' ? "\\|" : std::string(1, c);
  return '`' + cell + '`';
}

int main() {
  std::cout
      << "# Built-ins\n\n<!-- Generated from Ops.def by utils/builtins.cpp. -->\n\n"
         "Where both are allowed, the result of arithmetic is an int if every argument is one. In\n"
         "infix, `sum`, `mean`, `min` and `max` take any number of arguments; with one they span "
         "an\n"
         "[array or the rows](arrays.md). In postfix, `-a` is `a neg`, and `=` and `?` are\n"
         "spellings of postfix alone.\n\n"
         "| Infix | Arguments | Result | Also spelled |\n| --- | --- | --- | --- |\n";
  for (const rpn::BuiltinInfo &builtin : rpn::builtins()) {
    std::cout << "| " << code(builtin.usage) << " | " << builtin.operands << " | " << builtin.help
              << " |";
    for (const std::string &alias : builtin.aliases)
      std::cout << ' ' << code(alias);
    std::cout << " |\n";
  }
}
