#include "rpn-jit/LineEditor.h"

#include "Platform/Terminal.h"
#include "rpn-jit/Libedit.h"

#include <algorithm>
#include <cerrno>
#include <clocale>
#include <cstdlib>
#include <set>

// NOLINTBEGIN(concurrency-mt-unsafe): the calculator has one thread.
namespace rpn::tools {

static std::string findHistoryPath() {
  if (const char *chosen = std::getenv("RPN_HISTORY"))
    return chosen;
  const char *home = std::getenv("HOME");
  return home ? std::string(home) + "/.rpn_history" : "";
}

LineEditor &LineEditor::of(EditLine *editor) {
  void *self = nullptr;
  libedit().el_get(editor, EL_CLIENTDATA, &self);
  return *static_cast<LineEditor *>(self);
}

LineEditor::LineEditor(std::function<std::vector<std::string>()> completions)
    : names(std::move(completions)) {
  if (!isTerminal(stdin) || !isTerminal(stdout) || !libedit().library.isLoaded())
    return;
  (void)std::setlocale(LC_CTYPE, "");
  lines = libedit().history_init();
  historyPath = findHistoryPath();
  HistEvent event{};
  libedit().history(lines, &event, H_SETSIZE, 1000);
  libedit().history(lines, &event, H_SETUNIQUE, 1);
  libedit().history(lines, &event, H_LOAD, historyPath.c_str());

  editor = libedit().el_init("rpn-jit", stdin, stdout, stderr);
  libedit().el_set(editor, EL_CLIENTDATA, this);
  libedit().el_set(editor, EL_EDITOR, "emacs");
  libedit().el_set(editor, EL_SIGNAL, 1);
  libedit().el_set(editor, EL_HIST, libedit().history, lines);
  libedit().el_set(editor, EL_PROMPT, +[](EditLine *line) { return of(line).currentPrompt; });
  libedit().el_set(
      editor, EL_ADDFN, "complete", "Complete a name",
      +[](EditLine *line, int) { return of(line).complete(); });
  libedit().el_set(editor, EL_BIND, "^I", "complete", nullptr);
  libedit().el_set(editor, EL_BIND, "^R", "em-inc-search-prev", nullptr);
  libedit().el_source(editor, nullptr);
}

LineEditor::~LineEditor() {
  if (!editor)
    return;
  libedit().el_end(editor);
  libedit().history_end(lines);
}

unsigned char LineEditor::complete() {
  const LineInfo *line = libedit().el_line(editor);
  const char *start = line->cursor;
  while (start != line->buffer && (std::isalnum(static_cast<unsigned char>(start[-1])) != 0 ||
                                   start[-1] == '_' || (start[-1] & 0x80) != 0))
    --start;
  const std::string_view typed(start, line->cursor);
  std::set<std::string> matches;
  for (const std::string &name : names())
    if (!typed.empty() && name.starts_with(typed))
      matches.insert(name);
  if (matches.empty())
    return CC_ERROR;
  const std::string &first = *matches.begin();
  const std::string common(first.begin(), std::ranges::mismatch(first, *matches.rbegin()).in1);
  if (common.size() > typed.size()) {
    libedit().el_insertstr(editor, common.c_str() + typed.size());
    return CC_REFRESH;
  }
  std::string list = "\n";
  for (const std::string &match : matches)
    list += match + "  ";
  std::puts(list.c_str());
  return CC_REDISPLAY;
}

LineEditor::Status LineEditor::read(const char *prompt, std::string &line) {
  line.clear();
  (void)std::fflush(stdout);
  if (!editor) {
    int c = std::getchar();
    for (; c != EOF && c != '\n'; c = std::getchar())
      line += static_cast<char>(c);
    return c == EOF && line.empty() ? Status::End : Status::Line;
  }
  currentPrompt = prompt;
  int size = 0;
  const char *text = libedit().el_gets(editor, &size);
  if (!text) {
    const bool isInterrupted = size < 0 && errno == EINTR;
    std::puts("");
    return isInterrupted ? Status::Interrupted : Status::End;
  }
  line = text;
  line.erase(line.find_last_not_of("\r\n") + 1);
  if (HistEvent event{}; !line.empty()) {
    libedit().history(lines, &event, H_ENTER, line.c_str());
    libedit().history(lines, &event, H_SAVE, historyPath.c_str());
  }
  return Status::Line;
}

} // namespace rpn::tools
// NOLINTEND(concurrency-mt-unsafe)
