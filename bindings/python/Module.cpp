// The module rpnjit._core, which exposes the C++ API to the package's Python files. _core.pyi has
// its signatures.
#include "Functions.h"
#include "Operands.h"
#include "Shortcuts.h"

#include <algorithm>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

namespace rpn::python {
namespace {

using Entries = std::vector<std::pair<std::string, std::vector<std::int64_t>>>;
/// A program as Python passes it: a text, or the entries of a detail::Graph.
using Source = std::variant<std::string_view, Entries>;

std::string_view textOf(const Source &source) {
  const auto *text = std::get_if<std::string_view>(&source);
  return text ? *text : "";
}

detail::Graph graphOf(const Source &source) {
  detail::Graph graph;
  if (const auto *entries = std::get_if<Entries>(&source))
    for (const auto &[word, arguments] : *entries)
      graph.push_back({word, arguments});
  return graph;
}

/// Each enumerator is named after the string that selects it in Python, as in engine="interp".
void bindEnums(nb::module_ &module) {
  nb::enum_<Syntax>(module, "Syntax")
      .value("auto", Syntax::Auto)
      .value("postfix", Syntax::Postfix)
      .value("infix", Syntax::Infix)
      .value("ir", Syntax::IR)
      .value("muparser", Syntax::MuParser);
  nb::enum_<Engine>(module, "Engine")
      .value("auto", Engine::Auto)
      .value("interp", Engine::Interpreter)
      .value("quick", Engine::Quick)
      .value("jit", Engine::JIT);
  nb::enum_<Math>(module, "Math")
      .value("strict", Math::Strict)
      .value("standard", Math::Standard)
      .value("fast", Math::Fast);
  nb::enum_<Overflow>(module, "Overflow")
      .value("error", Overflow::Error)
      .value("wrap", Overflow::Wrap);
  nb::enum_<Precision>(module, "Precision")
      .value("double", Precision::Double)
      .value("single", Precision::Single);
  nb::enum_<Warnings>(module, "Warnings")
      .value("report", Warnings::Report)
      .value("off", Warnings::Off);
  nb::enum_<Reduction>(module, "Reduction")
      .value("sum", Reduction::Sum)
      .value("mean", Reduction::Mean)
      .value("prod", Reduction::Product)
      .value("min", Reduction::Min)
      .value("max", Reduction::Max);
  nb::enum_<Output>(module, "Output")
      .value("ir", Output::IR)
      .value("llvm", Output::LLVM)
      .value("asm", Output::Assembly)
      .value("c", Output::C);
}

void bindValues(nb::module_ &module) {
  nb::class_<Kind>(module, "Kind")
      .def_prop_ro("dtype", [](const Kind &self) { return dtypeOf(self.element); })
      .def_ro("is_weak", &Kind::isWeak)
      .def_prop_ro("sample", [](const Kind &self) {
        return self.sample ? toPython(*self.sample) : nb::object(nb::none());
      });
  nb::class_<Variable>(module, "Variable")
      .def_ro("name", &Variable::name)
      .def_prop_ro("is_array", [](const Variable &self) { return isArray(self); })
      .def_prop_ro("dtype", [](const Variable &self) { return dtypeOf(self.type); });
  importNumPy();
  module.def("kinds_of", kindsOf);
}

void constructOptions(Options *self, std::vector<std::string> params, Syntax syntax, Engine engine,
                      int optLevel, Math math, Overflow overflow, bool checkFinite,
                      std::uint64_t maxSteps, std::vector<std::vector<std::string>> gradients,
                      Precision precision, Warnings warnings, std::vector<HostFunction> functions) {
  new (self) Options{.params = std::move(params),
                     .syntax = syntax,
                     .engine = engine,
                     .optLevel = optLevel,
                     .math = math,
                     .overflow = overflow,
                     .checkFinite = checkFinite,
                     .gradients = std::move(gradients),
                     .limits = {.steps = maxSteps},
                     .functions = std::move(functions),
                     .warnings = warnings,
                     .precision = precision};
}

void bindOptions(nb::module_ &module) {
  using namespace nb::literals;
  nb::class_<FunctionInfo>(module, "FunctionInfo")
      .def_ro("name", &FunctionInfo::name)
      .def_ro("params", &FunctionInfo::params)
      .def_ro("results", &FunctionInfo::results)
      .def_ro("is_extern", &FunctionInfo::isExtern);
  nb::class_<HostFunction>(module, "HostFunction")
      .def_static("calling_python", callingPython)
      .def_static("calling_native", callingNative);
  module.attr("MOST_NATIVE_PARAMS") = mostNativeParams;
  nb::class_<Options>(module, "Options")
      .def("__init__", constructOptions, "params"_a, "syntax"_a, "engine"_a, "opt_level"_a,
           "math"_a, "overflow"_a, "check_finite"_a, "max_steps"_a, "gradients"_a, "precision"_a,
           "warnings"_a, "functions"_a);
  module.def("functions_in", [](const Source &source, Options options) {
    return detail::functionsIn(textOf(source), std::move(options), {graphOf(source)});
  });
}

void construct(HostedProgram *self, const Source &source, Options options, std::string spreadName,
               std::size_t spreadLength, bool isForPointers) {
  new (self) HostedProgram(textOf(source), std::move(options),
                           {graphOf(source), std::move(spreadName), spreadLength}, isForPointers);
}

template <class T>
std::uintptr_t addressOf(T *pointer) {
  return reinterpret_cast<std::uintptr_t>(pointer);
}

void bindStages(nb::module_ &module) {
  using detail::AggregateStage;
  nb::class_<AggregateStage>(module, "Stage")
      .def_prop_ro("program",
                   [](const AggregateStage &self) { return HostedProgram(self.program); })
      .def_ro("reduction", &AggregateStage::reduction)
      .def_ro("feeds", &AggregateStage::feeds)
      .def_ro("gives", &AggregateStage::gives)
      .def_ro("reads_columns", &AggregateStage::readsColumns);
}

template <class T>
std::vector<T> toVector(std::span<const T> items) {
  return {items.begin(), items.end()};
}

void bindProgram(nb::module_ &module) {
  using namespace nb::literals;
  nb::class_<HostedProgram>(module, "Program")
      .def("__init__", construct, "source"_a, "options"_a, "spread_name"_a = "",
           "spread_length"_a = 0, "is_for_pointers"_a = false)
      .def("params", [](const HostedProgram &self) { return toVector(self.program.params()); })
      .def("results", [](const HostedProgram &self) { return toVector(self.program.results()); })
      .def("issue_warnings",
           [](const HostedProgram &self) {
             std::ranges::for_each(self.program.warnings(), issueWarning);
           })
      .def("run", nb::overload_cast<const nb::list &>(&HostedProgram::run, nb::const_))
      .def("run_flat", &HostedProgram::runFlat)
      .def("map", &HostedProgram::map)
      .def("reduce", &HostedProgram::reduce)
      .def("summarize", &HostedProgram::summarize)
      .def("spans_rows",
           [](const HostedProgram &self) { return Broadcast::spansRows(self.program); })
      .def("stages",
           [](const HostedProgram &self, const std::vector<bool> &isColumn) {
             return detail::stagesOf(self.program, isColumn);
           })
      .def("code_address",
           [](const HostedProgram &self) {
             const NativeCall native(NativeCall::Release::Now);
             return addressOf(detail::pointerOf(self.program));
           })
      .def("address", [](const HostedProgram &self) { return addressOf(&self.program); })
      .def("emit", &HostedProgram::emit);

  nb::class_<Shortcuts>(module, "Shortcuts")
      .def(nb::init<nb::tuple>())
      .def("add", &Shortcuts::add, "kinds"_a, "program"_a, "dtype"_a, "reduction"_a.none(),
           "axes_for"_a.none())
      .def("run", &Shortcuts::run);

  static const std::array<PyType_Slot, 2> slots{
      {{Py_tp_call, reinterpret_cast<void *>(Callable::call)}, {0, nullptr}}};
  nb::class_<Callable>(module, "Callable", nb::type_slots(slots.data()))
      .def(nb::init<const HostedProgram &, bool>());
}

} // namespace

NB_MODULE(_core, module) {
  // Programs in caches and in daemon threads are still alive at exit.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(
      [](const std::exception_ptr &thrown, void *) { translateException(thrown); });
  module.def("version", version);
  module.def("get_num_threads", getThreadCount);
  module.def("set_num_threads", setThreadCount);
  module.def("allow_background_thread", allowBackgroundThread);
  module.def("rethrow_pointer_error", rethrowPointerError);
  module.attr("INTEGRAND_ADDRESS") = addressOf(callIntegrand);
  module.attr("UNARY_INTEGRAND_ADDRESS") = addressOf(callUnaryIntegrand);
  bindEnums(module);
  bindValues(module);
  bindOptions(module);
  bindProgram(module);
  bindStages(module);
}

} // namespace rpn::python
