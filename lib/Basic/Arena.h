// A bump allocator for the short lists of one call. Its inline storage usually avoids the heap.
#pragma once

#include <array>
#include <cstddef>
#include <memory_resource>
#include <new>
#include <span>
#include <type_traits>

namespace rpn {

/// Frees everything at once, when it is destroyed.
class Arena { // NOLINT(*-member-init)
public:
  Arena() {} // NOLINT(*-member-init, *-use-equals-default): the storage must not be zeroed.
  Arena(const Arena &) = delete;
  Arena &operator=(const Arena &) = delete;

  /// The elements are default-initialised, so trivial ones start undefined.
  template <class T>
  std::span<T> make(std::size_t count, std::size_t alignment = alignof(T)) {
    static_assert(std::is_trivially_destructible_v<T>);
    return {new (resource.allocate(count * sizeof(T), alignment)) T[count], count};
  }
  /// Returns uninitialised bytes, aligned to a cache line.
  char *buffer(std::size_t bytes) { return make<char>(bytes, 64).data(); }

private:
  std::array<std::byte, 1536> storage;
  std::pmr::monotonic_buffer_resource resource{storage.data(), storage.size()};
};

} // namespace rpn
