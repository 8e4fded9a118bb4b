// Program::mapViews and Program::reduceViews step by step, and without allocating. This is for the
// Python binding: it is no part of the public API, and may change in any release.
#pragma once

#include "rpn/Program.h"

#include <array>
#include <memory_resource>
#include <span>
#include <vector>

namespace rpn::detail {

/// An N-dimensional array. It owns neither its elements nor its shape and strides.
struct ArrayView {
  char *data = nullptr;
  Element element = Element::Float64;
  std::span<const std::size_t> shape{};
  /// In bytes.
  std::span<const std::ptrdiff_t> strides{};

  /// The stride of a dimension, counted from the last. It is 0 where the array is broadcast.
  [[nodiscard]] std::ptrdiff_t stride(std::size_t fromLast) const {
    const std::size_t axis = shape.size() - 1 - fromLast;
    return fromLast >= shape.size() || shape[axis] == 1 ? 0 : strides[axis];
  }
};

struct Operand {
  /// Has no dimensions if the operand is a scalar.
  ArrayView array;
  std::optional<Value> scalar{};
};

/// The inputs of a call, and their common shape. Everything here throws Error.
class RPN_EXPORT Broadcast {
public:
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): the arena's storage.
  explicit Broadcast(std::size_t inputCount) { inputs.reserve(inputCount); }

  void addInput(Value scalar) { inputs.push_back({{}, scalar}); }
  void addInput(const ArrayView &array);

  /// Whether mapping into `output` could change an element of that input before it is read.
  [[nodiscard]] bool isClobbered(std::size_t input, const ArrayView &output) const;
  /// `copy` has the shape of the input that it replaces.
  void replaceInput(std::size_t input, const ArrayView &copy) { inputs[input].array = copy; }

  [[nodiscard]] std::span<const std::size_t> shape() const { return extents; }
  /// Whether the inputs that vary along both the first and the last dimension are all in Fortran
  /// order. False if there is no such input.
  [[nodiscard]] bool isColumnMajor() const;

  /// Whether the results of a row may depend on other rows.
  static bool spansRows(const Program &program);
  /// Whether all rows would have the same results, because the program uses its columns only inside
  /// aggregates. summarize() then computes the results once, into outputs of no dimensions.
  [[nodiscard]] bool givesOneRow(const Program &program) const;
  void summarize(const Program &program, std::span<const ArrayView> outputs,
                 unsigned threads) const;

  void map(const Program &program, std::span<const ArrayView> outputs, unsigned threads);
  void reduce(const Program &program, Reduction reduction, std::span<const std::size_t> axes,
              std::span<const ArrayView> outputs, unsigned threads) const;

private:
  bool widenTo(std::span<const std::size_t> other);

  /// Room for `inputs` and `extents`, so that a typical call allocates nothing.
  std::array<std::byte, 1024> storage;
  std::pmr::monotonic_buffer_resource arena{storage.data(), storage.size()};
  std::pmr::vector<Operand> inputs{&arena};
  std::pmr::vector<std::size_t> extents{&arena};
};

} // namespace rpn::detail
