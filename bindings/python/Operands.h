// The arrays and scalars of one call over rows.
#pragma once

#include "Values.h"

#include <memory_resource>

namespace rpn::python {

/// The inputs come first, and must outlive this.
class Operands {
public:
  Operands(std::size_t inputCount, std::size_t outputCount);
  Operands(const Program &program, const nb::list &inputs);

  /// A scalar, or an array whose dtype kernels can use.
  void addInput(nb::handle input);
  /// Adds the input and gives its kind, unless it needs converting.
  nb::handle tryInput(nb::handle input);
  /// An input that it overlaps is copied.
  void addOutput(nb::handle array, const nb::list &inputs);
  /// With the shape of the inputs, less these axes.
  nb::object newOutput(nb::handle dtype, std::span<const std::size_t> reducedAxes = {});

  // These release the GIL.

  void map(const Program &program);
  /// Into new arrays. `axesFor` gives the axes to reduce, from the inputs' rank.
  nb::list reduce(const Program &program, Reduction reduction, nb::handle axesFor,
                  const nb::tuple &dtypes);
  /// As Broadcast::summarize(), into new arrays. None unless the program gives one row.
  nb::object summarize(const Program &program, const nb::tuple &dtypes);

private:
  std::array<std::byte, 1024> storage;
  std::pmr::monotonic_buffer_resource arena{storage.data(), storage.size()};
  std::pmr::vector<Buffer> buffers{&arena};
  std::pmr::vector<ArrayView> outputs{&arena};
  Broadcast broadcast;
};

/// Returns the old setting.
unsigned setThreadCount(unsigned count);
unsigned getThreadCount();

} // namespace rpn::python
