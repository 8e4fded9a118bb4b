// A value that the first thread to need it makes.
#pragma once

#include "Platform/Fork.h"

#include <mutex>

namespace rpn {

/// Unlike a local static, this survives a fork while the value is being made: the child starts
/// over.
template <class T>
class Lazy {
public:
  constexpr Lazy() = default;
  Lazy(const Lazy &) = delete;
  Lazy &operator=(const Lazy &) = delete;
  ~Lazy() { delete peek(); }

  /// Null until the value is made.
  [[nodiscard]] const T *peek() const { return value.load(std::memory_order_acquire); }

  /// `make` gives a T. If it throws, the next caller tries again.
  template <class Make>
  const T &get(Make make) const {
    if (const T *made = peek())
      return *made;
    const std::scoped_lock lock(making);
    if (!peek())
      value.store(new T(make()), std::memory_order_release);
    return *peek();
  }

  /// As get(), without a lock: threads that come at once each make a value, and one is kept.
  template <class Make>
  const T &getRacing(Make make) const {
    if (const T *made = peek())
      return *made;
    const T *made = new T(make());
    if (const T *none = nullptr; !value.compare_exchange_strong(none, made))
      delete made;
    return *peek();
  }

private:
  mutable std::atomic<const T *> value = nullptr;
  mutable ForkSafeMutex making;
};

} // namespace rpn
