#include "Calls.h"

#include "Operands.h"
#include "rpn/detail/Variants.h"

#include <algorithm>
#include <utility>

namespace rpn::python {
namespace {

using Release = NativeCall::Release;

nb::list toList(std::span<const Value> values) {
  nb::list list;
  for (const Value value : values)
    list.append(toPython(value));
  return list;
}

bool hasArray(std::span<const Variable> variables) {
  return std::ranges::any_of(variables, [](const Variable &each) { return isArray(each); });
}

Program compileHosted(std::string_view text, Options options, bool hasStatus) {
  options.print = NativeCall::print;
  options.poll = NativeCall::poll;
  options.onWarning = NativeCall::warn;
  const NativeCall native(Release::Now);
  return (hasStatus ? detail::compileWithStatus : compile)(text, std::move(options));
}

/// Null unless the arguments are a few scalars, one for each parameter, and there is one result.
nb::object tryScalarCall(const HostedProgram &hosted, const nb::tuple &arguments) {
  std::array<Value, 16> values;
  const std::size_t count = arguments.size();
  if (count > values.size() || count != hosted.program.params().size() ||
      hosted.program.results().size() != 1 || hosted.hasArrays)
    return {};
  for (std::size_t i = 0; i < count; ++i) {
    const std::optional<Value> scalar = scalarOf(arguments[i]);
    if (!scalar)
      return {};
    values[i] = *scalar;
  }
  Value result;
  hosted.run({values.data(), count}, {&result, 1});
  return toPython(result);
}

} // namespace

/// Beyond this, a program may take long between polls, or to reach machine code in mid-call.
static constexpr std::size_t shortText = 1000;

HostedProgram::HostedProgram(std::string_view text, Options options, bool hasStatus)
    : program(compileHosted(text, std::move(options), hasStatus)),
      hasArrays(hasArray(program.params()) || hasArray(program.results())),
      scalarRelease(text.size() <= shortText ? Release::OnPoll : Release::Now) {}

void HostedProgram::run(std::span<const Value> arguments, std::span<Value> results) const {
  const NativeCall native(scalarRelease, NativeCall::Warns::Yes);
  program.run(arguments, results);
}

nb::list HostedProgram::run(const nb::list &values) const {
  const std::span params = program.params();
  std::vector<Buffer> buffers;
  std::vector<Value> arguments;
  for (const nb::handle value : values) {
    const std::size_t i = arguments.size();
    arguments.push_back(i < params.size() && isArray(params[i])
                            ? buffers.emplace_back(value).asArgument(params[i])
                            : scalarOf(value).value());
  }
  Results results;
  {
    const NativeCall native(buffers.empty() ? scalarRelease : Release::Now, NativeCall::Warns::Yes);
    results = program.evaluate(arguments);
  }
  return toList(results.values);
}

nb::list HostedProgram::map(const nb::list &inputs, const nb::tuple &outputs) const {
  Operands operands(program, inputs);
  nb::list results;
  for (const nb::handle output : outputs) {
    if (isArray(output)) {
      operands.addOutput(output, inputs);
      results.append(output);
    } else {
      results.append(operands.newOutput(output));
    }
  }
  operands.map(program);
  return results;
}

nb::list HostedProgram::reduce(const nb::list &inputs, Reduction reduction, nb::handle axesFor,
                               const nb::tuple &dtypes) const {
  return Operands(program, inputs).reduce(program, reduction, axesFor, dtypes);
}

nb::object HostedProgram::summarize(const nb::list &inputs, const nb::tuple &dtypes) const {
  return Operands(program, inputs).summarize(program, dtypes);
}

std::string HostedProgram::emit(Output output) const {
  const NativeCall native(Release::Now);
  return program.emit({.output = output, .name = "formula", .cpu = "native"});
}

PyObject *Callable::call(PyObject *self, PyObject *arguments, PyObject *keywords) {
  try {
    try {
      nb::object result;
      if ((!keywords || PyDict_Size(keywords) == 0) && nb::inst_ready(self))
        result =
            tryScalarCall(nb::inst_ptr<Callable>(self)->hosted, nb::borrow<nb::tuple>(arguments));
      if (!result) {
        static PyObject *const method = PyUnicode_InternFromString("_call");
        result = callPython(own(PyObject_GetAttr(self, method)), arguments, keywords);
      }
      return result.release().ptr();
    } catch (const std::exception &) {
      translateException(std::current_exception());
    }
  } catch (const std::bad_alloc &) { // nanobind does not see what a type's slot throws.
    PyErr_NoMemory();
  } catch (const std::exception &error) {
    PyErr_SetString(PyExc_RuntimeError, error.what());
  }
  return nullptr;
}

} // namespace rpn::python
