#include "Calls.h"

#include "Operands.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace rpn::python {
namespace {

using Release = NativeCall::Release;

/// The most arguments that Callable::call() handles without running Python code.
constexpr std::size_t mostArguments = 16;

nb::list toList(std::span<const Value> values) {
  nb::list list;
  for (const Value value : values)
    list.append(toPython(value));
  return list;
}

bool hasArray(std::span<const Variable> variables) {
  return std::ranges::any_of(variables, [](const Variable &each) { return isArray(each); });
}

Program compileHosted(std::string_view text, Options options, detail::Variant variant,
                      bool isForPointers) {
  if (!isForPointers) {
    options.print = NativeCall::print;
    options.poll = NativeCall::poll;
    options.onWarning = NativeCall::warn;
  }
  const NativeCall native(Release::Now);
  return detail::compileVariant(text, std::move(options), std::move(variant));
}

/// The fast path for a scalar call. Gives null unless the program has one result and at most
/// `mostArguments` parameters, and no argument needs converting in Python.
nb::object tryScalarCall(const HostedProgram &hosted, const nb::tuple &arguments) {
  std::array<Value, mostArguments> values;
  std::vector<Buffer> buffers;
  const std::span params = hosted.program.params();
  const std::size_t count = arguments.size();
  if (count > values.size() || count != params.size() || hosted.program.results().size() != 1)
    return {};
  for (std::size_t i = 0; i < count; ++i) {
    const nb::handle argument = arguments[i];
    std::optional<Value> value;
    if (!isArray(params[i]))
      value = scalarOf(argument);
    else if (const std::optional<Element> element = elementOfPlainArray(argument))
      value = buffers.emplace_back(argument, *element).tryAsArgument(params[i]);
    if (!value || (value->isComplex() && params[i].type == ValueType::Float))
      return {};
    values[i] = *value;
  }
  if (hosted.hasArrays)
    return toPython(hosted.evaluate({values.data(), count})[0]);
  Value result;
  hosted.run({values.data(), count}, {&result, 1});
  return toPython(result);
}

bool appendReal(nb::handle object, std::vector<Value> &values) {
  const std::optional<Value> number = scalarOf(object);
  if (!number || number->isComplex())
    return false;
  values.push_back(*number);
  return true;
}

bool appendReals(nb::handle object, std::size_t length, std::vector<Value> &values) {
  if (PyList_CheckExact(object.ptr()) || PyTuple_CheckExact(object.ptr())) {
    const std::size_t end = values.size() + length;
    for (const nb::handle each : object)
      if (!appendReal(each, values))
        return false;
    return values.size() == end;
  }
  if (elementOfPlainArray(object) != Element::Float64)
    return false;
  const Buffer buffer(object, Element::Float64);
  const ArrayView view = buffer.view();
  if (view.shape.size() != 1 || view.shape[0] != length)
    return false;
  for (std::ptrdiff_t i = 0; std::cmp_less(i, length); ++i) {
    double number = 0;
    std::memcpy(&number, view.data + i * view.strides[0], sizeof number);
    values.emplace_back(number);
  }
  return true;
}

} // namespace

/// A large program may run long between polls, or take long to compile in mid-call, so its scalar
/// calls release the GIL at once.
static Release releaseFor(std::string_view text, const detail::Graph &graph) {
  return text.size() <= 1000 && graph.size() <= 200 ? Release::OnPoll : Release::Now;
}

HostedProgram::HostedProgram(std::string_view text, Options options, const detail::Variant &variant,
                             bool isForPointers)
    : HostedProgram(compileHosted(text, std::move(options), variant, isForPointers),
                    releaseFor(text, variant.graph)) {}

HostedProgram::HostedProgram(Program compiled, Release release)
    : program(std::move(compiled)),
      hasArrays(hasArray(program.params()) || hasArray(program.results())), scalarRelease(release) {
  auto isFloat = [](const Variable &each) { return each.type == ValueType::Float; };
  if (program.params().size() <= mostArguments && std::ranges::all_of(program.params(), isFloat) &&
      program.results().size() == 1 && isFloat(program.results()[0]))
    floatCount = std::ssize(program.params());
}

PyObject *HostedProgram::tryFloatCall(PyObject *arguments) const {
  if (Py_SIZE(arguments) != floatCount)
    return nullptr;
  std::array<double, mostArguments> numbers; // NOLINT(cppcoreguidelines-pro-type-member-init)
  for (Py_ssize_t i = 0; i < floatCount; ++i) {
    PyObject *argument = PyTuple_GetItem(arguments, i);
    if (!PyFloat_Check(argument))
      return nullptr;
    numbers[i] = PyFloat_AsDouble(argument);
  }
  const double result = [&] {
    const NativeCall native(scalarRelease, NativeCall::Warns::Yes);
    return callWithDoubles(program, std::span(numbers.data(), floatCount));
  }();
  return own(PyFloat_FromDouble(result)).release().ptr();
}

Results HostedProgram::evaluate(std::span<const Value> arguments) const {
  constexpr std::size_t shortArray = 1000;
  const bool isLong = std::ranges::any_of(arguments, [](const Value &each) {
    return detail::elementTypeOf(each.type()) != each.type() && detail::lengthOf(each) > shortArray;
  });
  const NativeCall native(isLong ? Release::Now : scalarRelease, NativeCall::Warns::Yes);
  return program.evaluate(arguments);
}

nb::object HostedProgram::runFlat(const nb::tuple &arguments, const nb::tuple &lengths) const {
  const std::size_t paramCount = program.params().size();
  const std::size_t resultCount = program.results().size();
  std::vector<Value> values;
  values.reserve(paramCount + resultCount);
  if (arguments.size() != lengths.size())
    return nb::none();
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    const auto length = nb::cast<std::size_t>(lengths[i]);
    if (!(length == 0 ? appendReal(arguments[i], values)
                      : appendReals(arguments[i], length, values)))
      return nb::none();
  }
  values.resize(paramCount + resultCount);
  const std::span results = std::span(values).last(resultCount);
  run(std::span(values).first(paramCount), results);
  nb::object array = newVector(resultCount, dtypeOf(Element::Float64));
  std::ranges::transform(results,
                         reinterpret_cast<double *>(Buffer(array, Element::Float64).view().data),
                         &Value::asFloat);
  return array;
}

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
  return toList(evaluate(arguments).values);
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
      const Callable *callable = nb::inst_ready(self) ? nb::inst_ptr<Callable>(self) : nullptr;
      if (callable && callable->answers && (!keywords || PyDict_Size(keywords) == 0)) {
        if (PyObject *number = callable->hosted.tryFloatCall(arguments))
          return number;
        result = tryScalarCall(callable->hosted, nb::borrow<nb::tuple>(arguments));
      }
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
