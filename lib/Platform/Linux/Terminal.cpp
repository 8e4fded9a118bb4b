#include "Platform/Terminal.h"

#include <csignal>
#include <unistd.h>

namespace rpn::tools {

bool isTerminal(std::FILE *stream) { return isatty(fileno(stream)) != 0; }

void catchInterrupts(void (*handler)(int)) {
  // Without SA_RESTART, so that a read fails rather than starts again.
  struct sigaction action{};
  action.sa_handler = handler;
  sigaction(SIGINT, &action, nullptr);
}

} // namespace rpn::tools
