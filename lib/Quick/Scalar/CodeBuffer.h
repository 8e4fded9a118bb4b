// The bytes of machine code while it is being written.
#pragma once

#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>

namespace rpn::quick {

/// Unlike std::vector, this appends a word in a few instructions, and grows without a copy where
/// realloc can remap pages.
class CodeBuffer {
public:
  [[nodiscard]] std::size_t size() const { return used; }
  [[nodiscard]] char *data() const { return bytes.get(); }

  template <class Word>
  void append(Word word) {
    std::memcpy(extend(sizeof word), &word, sizeof word);
  }
  /// The new bytes are undefined.
  char *extend(std::size_t count) {
    if (capacity - used < count) [[unlikely]]
      grow(count);
    used += count;
    return data() + used - count;
  }
  void truncate(std::size_t size) { used = size; }

  template <class Word>
  [[nodiscard]] Word read(std::size_t position) const {
    Word word{};
    std::memcpy(&word, data() + position, sizeof word);
    return word;
  }
  template <class Word>
  void write(std::size_t position, Word word) {
    std::memcpy(data() + position, &word, sizeof word);
  }

private:
  struct Free {
    void operator()(char *memory) const { std::free(memory); }
  };

  [[gnu::noinline]] void grow(std::size_t count) {
    const std::size_t larger = 2 * capacity + count + 768;
    auto *moved = static_cast<char *>(std::realloc(bytes.get(), larger));
    if (!moved)
      throw std::bad_alloc();
    [[maybe_unused]] const char *freed = bytes.release();
    bytes.reset(moved);
    capacity = larger;
  }

  std::unique_ptr<char, Free> bytes;
  std::size_t used = 0;
  std::size_t capacity = 0;
};

} // namespace rpn::quick
