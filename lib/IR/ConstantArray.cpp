#include "IR/Module.h"

#include <cstring>

namespace rpn {

ConstantArray::ConstantArray(Type element, std::span<const Cell> cells)
    : elements(nullptr), bytes(cells.size() * infoOf(element).bytes), element(element),
      storage(bytes) {
  const std::size_t size = infoOf(element).bytes;
  for (std::size_t i = 0; i < cells.size(); ++i)
    std::memcpy(&storage[i * size], &cells[i], size);
  elements = storage.data();
}

Node ConstantArray::literalAt(std::size_t position) const {
  Cell cell{};
  std::memcpy(&cell, &storage[position * infoOf(element).bytes], infoOf(element).bytes);
  return Node::literal(cell, element);
}

} // namespace rpn
