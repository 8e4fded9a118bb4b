// Reading lines: from a terminal through libedit, and from a pipe or without libedit as they come.
#pragma once

#include <functional>
#include <histedit.h>
#include <string>
#include <vector>

namespace rpn::tools {

class LineEditor {
public:
  enum class Status { Line, Interrupted, End };

  /// `names` gives what Tab can complete.
  explicit LineEditor(std::function<std::vector<std::string>()> names);
  LineEditor(const LineEditor &) = delete;
  LineEditor &operator=(const LineEditor &) = delete;
  ~LineEditor();

  [[nodiscard]] bool isInteractive() const { return editor != nullptr; }
  /// The line comes without its ending. Only a terminal is shown the prompt.
  Status read(const char *prompt, std::string &line);

private:
  static LineEditor &of(EditLine *editor);
  unsigned char complete();

  std::function<std::vector<std::string>()> names;
  EditLine *editor = nullptr;
  History *lines = nullptr;
  std::string historyPath;
  const char *currentPrompt = "";
};

} // namespace rpn::tools
