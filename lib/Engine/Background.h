// Having LLVM compile on a thread of ours, while a program's calls go on in the quick tier.
//
// A request to compile is called an order. The thread works on a copy of the program that has none
// of the host's callbacks, and writes only to the Order that it shares with the program. Calls
// check now and then whether the order is done. So destroying a program waits for nothing, and the
// host is only called on its own threads.
//
// For a program with loops, the calling thread may compile instead: if the host has forbidden the
// background thread, or if an execution cannot continue in quick code.
#pragma once

#include "Engine/PreparedProgram.h"
#include "Platform/Fork.h"

namespace rpn {

/// The LLVM code that a program may order, for its scalar calls or for one layout of columns. Every
/// member function is thread-safe.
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

  /// Places the order, unless that has been done. An order that was lost in a fork is placed again.
  void order() noexcept;
  /// These two place the order once the quick code has run for long enough.
  void countRows(std::size_t rows);
  State countWork(std::uint64_t work, bool isUrgent) override;
  /// The result of Make, which lives as long as this object. Null until it is ready.
  [[nodiscard]] const void *peek() const;
  /// Like peek(), but the first caller to get the result also reports its phase times to the host.
  const void *collect();
  /// Whether the result will never come.
  [[nodiscard]] bool hasFailed() const;

  struct Order;

private:
  enum class Thread : std::uint8_t { Background, Calling };

  void place(Thread thread) noexcept;
  /// Adds to the heat, and tells whether the code is hot.
  bool warm(std::uint64_t amount, std::uint64_t enough);

  const PreparedProgram &program;
  const std::function<Make()> prepare;
  /// The quick code is hot once this reaches 1. Racing threads may lose each other's additions,
  /// which only delays the order.
  std::atomic<double> heat = 0;
  std::shared_ptr<Order> owned;
  /// The same order as `owned`, for readers that do not hold the lock.
  std::atomic<Order *> latest = nullptr;
  ForkSafeMutex ordering;
};

} // namespace rpn
