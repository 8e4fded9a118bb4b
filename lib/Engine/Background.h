// Having LLVM compile on a thread of ours, while a program's calls go on in the quick tier.
//
// The thread works on a copy of the program that has none of the host's callbacks, and only ever
// writes to the Order that it shares with the program. Calls come back to ask whether that is done.
// So destroying a program waits for nothing, and the host is only called on its own threads.
//
// A program with loops may also have its order fulfilled by the calling thread: if the host has
// forbidden ours, or if a run cannot go on in quick code.
#pragma once

#include "Engine/PreparedProgram.h"
#include "Platform/Fork.h"

namespace rpn {

/// One piece of code that a program may order. Any thread may call any function.
class BackgroundCode final : public Successor {
public:
  /// Runs on the background thread, perhaps after the program is gone, so it must own what it uses.
  using Make = std::function<std::shared_ptr<const void>(const Compilation &)>;

  /// `prepare` is called when the order is placed, by the thread that places it.
  BackgroundCode(const PreparedProgram &program, std::function<Make()> prepare)
      : program(program), prepare(std::move(prepare)) {}
  BackgroundCode(const BackgroundCode &) = delete;
  BackgroundCode &operator=(const BackgroundCode &) = delete;
  ~BackgroundCode();

  /// Does nothing if the order stands. One that was lost in a fork is placed again.
  void order() noexcept;
  /// These two place the order once the quick code has run for long enough.
  void countRows(std::size_t rows);
  State countWork(std::uint64_t work, bool isUrgent) override;
  /// What Make gave, which lives as long as this does; null until then.
  [[nodiscard]] const void *peek() const;
  /// As peek(). The first to get the result tells the host how long its phases took.
  const void *collect();
  /// The result will never come.
  [[nodiscard]] bool hasFailed() const;

  struct Order;

private:
  enum class Thread : std::uint8_t { Background, Calling };

  void place(Thread thread) noexcept;
  /// Adds to the heat, and tells whether the code is hot.
  bool warm(std::uint64_t amount, std::uint64_t enough);

  const PreparedProgram &program;
  const std::function<Make()> prepare;
  /// The quick code is hot from 1 up. Threads may lose each other's additions, which only delays
  /// the order.
  std::atomic<double> heat = 0;
  std::shared_ptr<Order> owned;
  /// The same, for readers without the lock.
  std::atomic<Order *> latest = nullptr;
  ForkSafeMutex ordering;
};

} // namespace rpn
