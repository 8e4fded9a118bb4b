// rpnjit._core: the public C++ API for the Python files of the package.
#include "Broadcast.h"

#include <chrono>
#include <pybind11/stl.h>

namespace rpn::python {
namespace {

std::atomic<unsigned> threadCount = 0;

/// Lets Ctrl-C through, without taking the GIL from other threads too often.
void checkSignals() {
  using Clock = std::chrono::steady_clock;
  static thread_local Clock::time_point next;
  if (Clock::now() < next)
    return;
  next = Clock::now() + std::chrono::milliseconds(50);
  const py::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0)
    throw py::error_already_set();
}

void printLine(std::string_view line) {
  const py::gil_scoped_acquire gil;
  py::print(line, py::arg("end") = "");
}

py::object toPython(Value value) {
  return value.type() == ValueType::Int ? py::cast(value.asInt()) : py::cast(value.asFloat());
}

std::vector<std::pair<std::string, bool>> describe(std::span<const Variable> variables) {
  std::vector<std::pair<std::string, bool>> pairs;
  for (const Variable &variable : variables)
    pairs.emplace_back(variable.name, variable.type == ValueType::Int);
  return pairs;
}

Program build(std::string_view text, std::vector<std::string> params, int syntax, int engine,
              int optLevel, int math, bool wraps, bool checkFinite, std::uint64_t maxSteps,
              std::vector<std::vector<std::string>> gradients) {
  return compile(text, {.params = std::move(params),
                        .syntax = static_cast<Syntax>(syntax),
                        .engine = static_cast<Engine>(engine),
                        .optLevel = optLevel,
                        .math = static_cast<Math>(math),
                        .overflow = wraps ? Overflow::Wrap : Overflow::Error,
                        .checkFinite = checkFinite,
                        .gradients = std::move(gradients),
                        .limits = {.steps = maxSteps},
                        .print = printLine,
                        .poll = checkSignals});
}

/// One character for each value, or None if one needs converting first. An array gives its dtype's;
/// a scalar float 'F', a bool 'T', and an int its sign and size, which decide dtypes in NumPy.
py::object kindsOf(const py::list &values) {
  std::string kinds;
  for (const py::handle value : values) {
    if (Py_TYPE(value.ptr()) == py::detail::npy_api::get().PyArray_Type_) {
      const auto array = py::reinterpret_borrow<py::array>(value);
      if (array.ndim() == 0 || !elementOf(array.dtype()))
        return py::none();
      kinds += array.dtype().char_();
    } else if (const auto scalar = scalarOf(value); !scalar) {
      return py::none();
    } else if (scalar->type() == ValueType::Float || PyBool_Check(value.ptr())) {
      kinds += scalar->type() == ValueType::Float ? 'F' : 'T';
    } else {
      const std::int64_t n = scalar->asInt();
      const auto bounds = n < 0
                              ? std::array<std::int64_t, 6>{0, 0, 0, INT8_MAX, INT16_MAX, INT32_MAX}
                              : std::array<std::int64_t, 6>{INT8_MAX,   UINT8_MAX, INT16_MAX,
                                                            UINT16_MAX, INT32_MAX, UINT32_MAX};
      const auto size =
          std::ranges::lower_bound(bounds, n < 0 ? std::max<std::int64_t>(~n, 1) : n) -
          bounds.begin();
      kinds += n < 0 ? "   wxyz"[size] : "0123456"[size];
    }
  }
  return py::str(kinds);
}

py::list runScalars(const Program &program, const py::list &values) {
  std::vector<Value> arguments;
  for (const py::handle value : values)
    arguments.push_back(scalarOf(value).value());
  std::vector<Value> results;
  {
    const py::gil_scoped_release released;
    results = program.run(arguments);
  }
  py::list list;
  for (const Value result : results)
    list.append(toPython(result));
  return list;
}

/// Each of `outputs` is an array to fill, or the dtype of one to make.
py::list mapArrays(const Program &program, const py::list &inputs, const py::tuple &outputs) {
  Broadcast broadcast(inputs);
  py::list results;
  for (const py::handle output : outputs) {
    const bool isGiven = !py::isinstance<py::dtype>(output);
    if (isGiven)
      broadcast.addOutput(output.cast<py::array>());
    results.append(isGiven ? output
                           : broadcast.newOutput(py::reinterpret_borrow<py::dtype>(output)));
  }
  const py::gil_scoped_release released;
  bool isFirst = true;
  broadcast.forEachRun([&](auto from, auto to, std::size_t rows) {
    if (!std::exchange(isFirst, false))
      checkSignals();
    program.map(from, to, {threadCount, rows});
  });
  return results;
}

/// The sum of the first result over each run.
py::list sumArrays(const Program &program, const py::list &inputs) {
  const Broadcast broadcast(inputs);
  std::vector<Value> sums;
  {
    const py::gil_scoped_release released;
    broadcast.forEachRun([&](auto from, auto, std::size_t rows) {
      checkSignals();
      sums.push_back(program.reduce(Reduction::Sum, from, {threadCount, rows}).at(0));
    });
  }
  py::list list;
  for (const Value sum : sums)
    list.append(toPython(sum));
  return list;
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Error &error) {
    const Diagnostic &first = error.diagnostics().front();
    const py::object type = py::module_::import("rpnjit").attr("Error");
    const py::object raised = type(py::bytes(error.what()).attr("decode")("utf-8", "replace"),
                                   first.name, first.line, first.column, first.row);
    PyErr_SetObject(type.ptr(), raised.ptr());
  }
}

} // namespace

PYBIND11_MODULE(_core, module) {
  py::register_local_exception_translator(translate);
  module.def("version", version);
  module.def("kinds_of", kindsOf);
  module.def("set_num_threads", [](unsigned count) { return threadCount.exchange(count); });
  py::class_<Program>(module, "Program")
      .def(py::init(&build))
      .def_property_readonly("params", [](const Program &self) { return describe(self.params()); })
      .def_property_readonly("results",
                             [](const Program &self) { return describe(self.results()); })
      .def("run", runScalars)
      .def("map", mapArrays)
      .def("sum", sumArrays)
      .def("emit", [](const Program &self, int output) {
        return self.emit(
            {.output = static_cast<Output>(output), .name = "formula", .cpu = "native"});
      });
}

} // namespace rpn::python
