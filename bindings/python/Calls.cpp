#include "Calls.h"

#include "Operands.h"
#include "rpn/detail/Status.h"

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
      hosted.program.results().size() != 1)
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
      scalarRelease(text.size() <= shortText ? Release::OnPoll : Release::Now) {}

void HostedProgram::run(std::span<const Value> arguments, std::span<Value> results) const {
  const NativeCall native(scalarRelease, NativeCall::Warns::Yes);
  program.run(arguments, results);
}

nb::list HostedProgram::run(const nb::list &values) const {
  std::vector<Value> arguments;
  for (const nb::handle value : values)
    arguments.push_back(scalarOf(value).value());
  std::vector<Value> results(program.results().size());
  run(arguments, results);
  return toList(results);
}

nb::list HostedProgram::map(const nb::list &inputs, const nb::tuple &outputs) const {
  Operands operands(inputs, outputs.size());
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

nb::object HostedProgram::reduce(const nb::list &inputs, Reduction reduction, nb::handle axesFor,
                                 nb::handle dtype) const {
  return Operands(inputs, 1).reduce(program, reduction, axesFor, dtype);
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
