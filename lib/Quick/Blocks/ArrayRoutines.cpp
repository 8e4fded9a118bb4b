#include "Quick/Blocks/ArrayRoutines.h"

#include "Runtime/Runtime.h"

#include <cstring>

namespace rpn::quick {

template <class T>
static T read(const char *block, std::size_t row = 0) {
  T value;
  std::memcpy(static_cast<void *>(&value), block + row * sizeof(T), sizeof(T));
  return value;
}

template <class Stored>
static void fillWithLength(char *out, const char *handles, const char *, const char *,
                           std::size_t count, std::uint64_t) {
  const std::uint64_t length = read<const rpn_span *>(handles)->bytes / sizeof(Stored);
  for (std::size_t row = 0; row < count; ++row)
    std::memcpy(out + row * sizeof length, &length, sizeof length);
}

template <class Stored>
static void gather(char *out, const char *handles, const char *positions, const char *,
                   std::size_t count, std::uint64_t moving) {
  const rpn_span array = *read<const rpn_span *>(handles);
  const bool moves = (moving & 2) != 0;
  const auto first = read<std::uint64_t>(positions);
  for (std::size_t row = 0; row < count; ++row) {
    const std::uint64_t position = moves ? read<std::uint64_t>(positions, row) : first;
    const Stored element = position < array.bytes / sizeof(Stored)
                               ? read<Stored>(static_cast<const char *>(array.elements), position)
                               : 0;
    std::memcpy(out + row * sizeof element, &element, sizeof element);
  }
}

Routine *lengthRoutine(Type array) {
  return array == Type::Float32Array ? fillWithLength<std::uint32_t>
                                     : fillWithLength<std::uint64_t>;
}

Routine *elementRoutine(Type element) {
  return element == Type::Float32 ? gather<std::uint32_t> : gather<std::uint64_t>;
}

} // namespace rpn::quick
