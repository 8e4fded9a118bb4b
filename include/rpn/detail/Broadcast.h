// NumPy's broadcasting, reduced to the columns that Program::map takes. Nothing here knows Python.
#pragma once

#include "rpn/Column.h"

#include <array>
#include <functional>
#include <memory_resource>
#include <span>
#include <vector>

namespace rpn::detail {

/// An N-dimensional array. It owns neither its elements nor its shape and strides.
struct ArrayView {
  char *data = nullptr;
  Element element = Element::Float64;
  std::ptrdiff_t itemSize = 0;
  std::span<const std::ptrdiff_t> shape{};
  /// In bytes.
  std::span<const std::ptrdiff_t> strides{};

  /// Of a dimension counted from the last; 0 where the array is repeated.
  [[nodiscard]] std::ptrdiff_t stride(std::size_t fromLast) const;
};

/// Inputs and outputs of one shape, as runs along one dimension. Add the inputs first. Shapes that
/// do not match throw std::invalid_argument.
class RPN_EXPORT Broadcast {
public:
  using RunAction =
      std::function<void(std::span<const Column>, std::span<const OutColumn>, std::size_t rows)>;

  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): the arena's storage.
  explicit Broadcast(std::size_t operandCount) { operands.reserve(operandCount); }

  void addInput(Value scalar);
  void addInput(const ArrayView &array);
  /// The inputs may also broadcast to a larger output.
  void addOutput(const ArrayView &array);

  /// Whether writing `output` could change an element of that input before it is read.
  [[nodiscard]] bool isClobbered(std::size_t input, const ArrayView &output) const;
  /// `copy` has the shape of the input that it replaces.
  void replaceInput(std::size_t input, const ArrayView &copy) { operands[input].array = copy; }

  [[nodiscard]] std::size_t rank() const { return extents.size(); }
  [[nodiscard]] std::ptrdiff_t extent(std::size_t axis) const { return extents[rank() - 1 - axis]; }
  [[nodiscard]] std::size_t elementCount() const;
  /// Whether every operand that spans the first and the last dimension is in Fortran order.
  [[nodiscard]] bool isColumnMajor() const;

  void forEachRun(const RunAction &action) const;

private:
  struct Operand {
    /// Of no dimensions for a scalar.
    ArrayView array;
    std::optional<Value> scalar;
  };
  struct Dimension {
    std::size_t fromLast = 0;
    std::ptrdiff_t extent = 1;
    std::ptrdiff_t position = 0;
  };

  void add(const ArrayView &array);
  [[nodiscard]] std::pmr::vector<Dimension> loopOrder() const;

  /// Holds the lists of a usual call, which then allocates nothing.
  std::array<std::byte, 2048> storage;
  mutable std::pmr::monotonic_buffer_resource arena{storage.data(), storage.size()};
  std::pmr::vector<Operand> operands{&arena};
  std::size_t inputCount = 0;
  /// Last dimension first.
  std::pmr::vector<std::ptrdiff_t> extents{&arena};
};

} // namespace rpn::detail
