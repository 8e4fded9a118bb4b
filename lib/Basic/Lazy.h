// A lazily initialised value, which is made by the first thread that needs it.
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

  /// Returns the value, calling `make` if there is none. If that throws, the next caller retries.
  template <class Make>
  const T &get(Make make) const {
    if (const T *made = peek())
      return *made;
    const std::scoped_lock lock(making);
    if (!peek())
      value.store(new T(make()), std::memory_order_release);
    return *peek();
  }

  /// Like get(), but without a lock: racing threads each make a value, and only one is kept.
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
