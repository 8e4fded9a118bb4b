// Having LLVM compile on a thread of ours, while a program's calls go on in the quick tier.
//
// The thread works on a copy of the program that has none of the host's callbacks, and only ever
// writes to the Order that it shares with the program. Calls come back to ask whether that is done.
// So destroying a program waits for nothing, and the host is only called on its own threads.
#pragma once

#include "Basic/Fork.h"
#include "Engine/PreparedProgram.h"

namespace rpn {

/// Whether orders are taken: the host allows the thread, and LLVM's code may be able to run.
bool canCompileInBackground();

/// One piece of code that a program may order. Any thread may call any function.
class BackgroundCode {
public:
  /// Runs on the background thread, perhaps after the program is gone, so it must own what it uses.
  using Make = std::function<std::shared_ptr<const void>(const Compilation &)>;

  BackgroundCode() = default;
  BackgroundCode(const BackgroundCode &) = delete;
  BackgroundCode &operator=(const BackgroundCode &) = delete;
  ~BackgroundCode();

  /// Does nothing if the order stands. One that was lost in a fork is placed again.
  void order(const PreparedProgram &program, const std::function<Make()> &prepare) noexcept;
  /// What Make gave, which lives as long as this does; null until then.
  [[nodiscard]] const void *peek() const;
  /// As peek(). The first to get the result tells the host how long its phases took.
  const void *collect(const Options &options);
  /// The result will never come.
  [[nodiscard]] bool hasFailed() const;

  struct Order;

private:
  std::shared_ptr<Order> owned;
  /// The same, for readers without the lock.
  std::atomic<Order *> latest = nullptr;
  ForkSafeMutex ordering;
};

} // namespace rpn
