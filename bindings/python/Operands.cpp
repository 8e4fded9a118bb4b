#include "Operands.h"

#include <numeric>

namespace rpn::python {

static std::atomic<unsigned> threadCount = 0;

unsigned getThreadCount() { return threadCount; }

unsigned setThreadCount(unsigned count) { return threadCount.exchange(count); }

// NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): the arena's storage.
Operands::Operands(std::size_t inputCount, std::size_t outputCount) : broadcast(inputCount) {
  buffers.reserve(inputCount + outputCount);
  outputs.reserve(outputCount);
}

Operands::Operands(const Program &program, const nb::list &inputs)
    : Operands(inputs.size(), program.results().size()) {
  const std::span params = program.params();
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (i < params.size() && isArray(params[i]))
      broadcast.addInput(buffers.emplace_back(inputs[i]).asArgument(params[i]));
    else
      addInput(inputs[i]);
  }
}

void Operands::addInput(nb::handle input) {
  if (const std::optional<Value> scalar = isArray(input) ? std::nullopt : scalarOf(input))
    broadcast.addInput(*scalar);
  else
    broadcast.addInput(buffers.emplace_back(input).view());
}

nb::handle Operands::tryInput(nb::handle input) {
  const std::optional<Element> element = elementOfPlainArray(input);
  if (!element) {
    const nb::handle kind = kindOfScalar(input);
    if (kind)
      addInput(input);
    return kind;
  }
  const ArrayView view = buffers.emplace_back(input, *element).view();
  broadcast.addInput(view);
  return view.shape.empty() ? nb::handle() : kindOfArray(*element);
}

void Operands::addOutput(nb::handle array, const nb::list &inputs) {
  if (buffers.emplace_back(array).isReadOnly())
    throw nb::value_error("out is read-only");
  const ArrayView &output = outputs.emplace_back(buffers.back().view());
  for (std::size_t i = 0; i < inputs.size(); ++i)
    if (broadcast.isClobbered(i, output))
      broadcast.replaceInput(i, buffers.emplace_back(call(inputs[i].attr("copy"))).view());
}

nb::object Operands::newOutput(nb::handle dtype, std::span<const std::size_t> reducedAxes) {
  nb::object array = newArray(broadcast, reducedAxes, dtype);
  outputs.push_back(buffers.emplace_back(array, elementOfDType(dtype)).view());
  return array;
}

void Operands::map(const Program &program) {
  const NativeCall native(NativeCall::Release::Now, NativeCall::Warns::Yes);
  broadcast.map(program, outputs, threadCount);
}

nb::list Operands::reduce(const Program &program, Reduction reduction, nb::handle axesFor,
                          const nb::tuple &dtypes) {
  std::pmr::vector<std::size_t> axes(&arena);
  for (const nb::handle axis : call(axesFor, nb::int_(broadcast.shape().size())))
    axes.push_back(nb::cast<std::size_t>(axis));
  nb::list results;
  for (const nb::handle dtype : dtypes)
    results.append(newOutput(dtype, axes));
  const NativeCall native(NativeCall::Release::Now, NativeCall::Warns::Yes);
  broadcast.reduce(program, reduction, axes, outputs, threadCount);
  return results;
}

nb::object Operands::summarize(const Program &program, const nb::tuple &dtypes) {
  if (const NativeCall native(NativeCall::Release::Now); !broadcast.givesOneRow(program))
    return nb::none();
  std::pmr::vector<std::size_t> axes(broadcast.shape().size(), &arena);
  std::iota(axes.begin(), axes.end(), 0);
  nb::list results;
  for (const nb::handle dtype : dtypes)
    results.append(newOutput(dtype, axes));
  {
    const NativeCall native(NativeCall::Release::Now, NativeCall::Warns::Yes);
    broadcast.summarize(program, outputs, threadCount);
  }
  return std::move(results);
}

} // namespace rpn::python
