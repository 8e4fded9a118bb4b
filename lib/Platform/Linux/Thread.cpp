#include "Platform/Thread.h"

#include <csignal>
#include <pthread.h>
#include <thread>

namespace rpn {

bool startThread(const char *name, std::function<void()> work) {
  sigset_t blocked;
  sigset_t before;
  sigfillset(&blocked);
  for (const int own : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGPIPE, SIGPROF})
    sigdelset(&blocked, own);
  pthread_sigmask(SIG_BLOCK, &blocked, &before);
  bool hasStarted = true;
  try {
    std::thread([name, work = std::move(work)] {
      pthread_setname_np(pthread_self(), name);
      work();
    }).detach();
  } catch (const std::exception &) {
    hasStarted = false;
  }
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  return hasStarted;
}

} // namespace rpn
