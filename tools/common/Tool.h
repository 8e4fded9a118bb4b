// What the command lines of the tools share.
#pragma once

#include "Platform/Files.h"
#include "rpn/RPN.h"

#include <CLI/App.hpp>
#include <functional>
#include <map>

namespace rpn::tools {

class Tool {
public:
  /// Adds the shared options. The tool adds its own to `app`, and then calls run().
  Tool(const std::string &name, const std::string &description, const std::string &examples);

  /// Parses the command line, runs `body`, and turns what it throws into a message and a status.
  int run(int argc, char **argv, const std::function<void()> &body);

  [[nodiscard]] bool hasInlineText() const { return inlineOption->count() != 0; }
  /// The text of -e, or else of `file`, which `outputPath` must not lead to. Sets the file name in
  /// `options`.
  std::string readProgram(const std::string &file, const std::string &outputPath);

  /// An option that takes one of the names in `choices`.
  template <class T>
  CLI::Option *addChoice(const std::string &flag, T &variable,
                         const std::vector<std::pair<std::string, T>> &choices,
                         const std::string &help) {
    std::string names;
    for (const auto &choice : choices)
      names += (names.empty() ? "" : "|") + choice.first;
    auto choose = [&variable, flag, names, choices](const std::string &given) {
      for (const auto &[name, value] : choices) {
        if (name == given) {
          variable = value;
          return;
        }
      }
      throw CLI::ValidationError(flag + " must be one of " + names + ", not '" + given + "'");
    };
    return app.add_option_function<std::string>(flag, choose, help)->type_name(names);
  }
  /// An option that takes a whole number from 1 up.
  CLI::Option *addCount(const std::string &flag, std::uint64_t &variable, const std::string &help);
  /// An option that takes names with commas between them.
  CLI::Option *addNames(const std::string &flag, std::vector<std::string> &names,
                        const std::string &help);
  /// An option that takes one word each time that it is given.
  CLI::Option *addRepeatable(const std::string &flag, std::vector<std::string> &words,
                             const std::string &help);

  CLI::App app;
  Options options;

private:
  void addPrintAfter();

  std::string printedPass;
  std::string inlineText;
  CLI::Option *inlineOption;
};

} // namespace rpn::tools
