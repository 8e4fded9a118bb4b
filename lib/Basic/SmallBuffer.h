// Scratch space that is on the stack unless it is large.
#pragma once

#include <array>
#include <cstddef>
#include <memory>

namespace rpn {

/// The elements are default-initialised, so trivial ones start undefined.
template <class T, std::size_t InlineSize>
class SmallBuffer { // NOLINT(*-member-init)
public:
  explicit SmallBuffer(std::size_t size) // NOLINT(*-member-init)
      : many(size > InlineSize ? std::make_unique_for_overwrite<T[]>(size) : nullptr) {}

  T *data() { return many ? many.get() : few.data(); }

private:
  std::array<T, InlineSize> few;
  std::unique_ptr<T[]> many;
};

} // namespace rpn
