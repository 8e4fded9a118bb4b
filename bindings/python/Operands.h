// The arrays and scalars of one call over rows.
#pragma once

#include "Values.h"

#include <memory_resource>

namespace rpn::python {

/// Add all inputs before any output. The inputs must outlive this object.
class Operands {
public:
  Operands(std::size_t inputCount, std::size_t outputCount);
  Operands(const Program &program, const nb::list &inputs);

  /// `input` is a scalar, or an array whose dtype kernels can use.
  void addInput(nb::handle input);
  /// Adds the input and gives its Kind. Gives null if the input needs converting first; the call
  /// must then be abandoned.
  nb::handle tryInput(nb::handle input);
  /// Adds an existing array as an output. Any input that writing to it could clobber is copied.
  void addOutput(nb::handle array, const nb::list &inputs);
  /// Adds and returns a new output array. It has the inputs' broadcast shape, less `reducedAxes`.
  nb::object newOutput(nb::handle dtype, std::span<const std::size_t> reducedAxes = {});

  // These release the GIL.

  void map(const Program &program);
  /// Reduces each result into a new array. `axesFor` is a Python function that takes the inputs'
  /// rank, and gives the axes to reduce.
  nb::list reduce(const Program &program, Reduction reduction, nb::handle axesFor,
                  const nb::tuple &dtypes);
  /// Runs Broadcast::summarize() into new arrays. Gives None unless Broadcast::givesOneRow() holds.
  nb::object summarize(const Program &program, const nb::tuple &dtypes);

private:
  std::array<std::byte, 1024> storage;
  std::pmr::monotonic_buffer_resource arena{storage.data(), storage.size()};
  std::pmr::vector<Buffer> buffers{&arena};
  std::pmr::vector<ArrayView> outputs{&arena};
  Broadcast broadcast;
};

/// Sets the most threads that one call uses, or 0 for one on each core. Returns the old setting.
unsigned setThreadCount(unsigned count);
unsigned getThreadCount();

} // namespace rpn::python
