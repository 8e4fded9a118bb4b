// Calls over N-dimensional arrays, with NumPy's broadcasting. This is for the Python binding: it is
// no part of the public API, and may change in any release.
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
  std::ptrdiff_t itemSize = 0;
  std::span<const std::ptrdiff_t> shape{};
  /// In bytes.
  std::span<const std::ptrdiff_t> strides{};

  /// Of a dimension counted from the last; 0 where the array is repeated.
  [[nodiscard]] std::ptrdiff_t stride(std::size_t fromLast) const;
};

/// Thrown for the first row whose status is not 0.
struct RPN_EXPORT RejectedRow : std::exception {
  RejectedRow(std::int64_t code, std::optional<std::size_t> number) : status(code), row(number) {}

  std::int64_t status;
  std::optional<std::size_t> row;
};

struct BroadcastOptions {
  /// As in MapOptions.
  unsigned threads = 0;
  /// The program's last result is an int, by which it rejects a row. That result takes no output.
  /// The outputs of a rejected row, and of some after it, are written all the same.
  bool hasStatus = false;
};

/// Inputs and outputs of one shape, as runs along one dimension. Add the inputs first. Shapes that
/// do not match throw std::invalid_argument.
class RPN_EXPORT Broadcast {
public:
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
  /// Whether every operand that spans the first and the last dimension is in Fortran order.
  [[nodiscard]] bool isColumnMajor() const;

  /// As Program::map(). Errors and warnings name their row only if the elements make one run.
  void map(const Program &program, BroadcastOptions options) const;
  /// The sum of the program's first result over each run, not rounded to single precision.
  [[nodiscard]] std::vector<Value> sumEachRun(const Program &program,
                                              BroadcastOptions options) const;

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
  template <class Action>
  void forEachRun(const Program &program, BroadcastOptions options, Action action) const;

  /// Holds the lists of a usual call, which then allocates nothing.
  std::array<std::byte, 2048> storage;
  mutable std::pmr::monotonic_buffer_resource arena{storage.data(), storage.size()};
  std::pmr::vector<Operand> operands{&arena};
  std::size_t inputCount = 0;
  /// Last dimension first.
  std::pmr::vector<std::ptrdiff_t> extents{&arena};
};

} // namespace rpn::detail
