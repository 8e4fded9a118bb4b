#include "Functions.h"

#include "Calls.h"
#include "Values.h"

#include <cmath>

namespace rpn::python {

static HostFunction declaredAs(const FunctionInfo &declared, HostFunction::Callback callback) {
  std::vector<ValueType> params;
  params.reserve(declared.params.size());
  for (const Variable &param : declared.params)
    params.push_back(param.type);
  return {declared.name, std::move(params), declared.results.at(0).type, std::move(callback)};
}

HostFunction callingPython(const FunctionInfo &declared, nb::handle function) {
  return declaredAs(declared, [function](std::span<const Value> arguments) {
    Value result;
    NativeCall::inPython([&] {
      nb::list values;
      for (const Value argument : arguments)
        values.append(toPython(argument));
      const std::optional<Value> number =
          scalarOf(callPython(function, nb::tuple(values), nb::handle()));
      if (!number) {
        PyErr_SetString(PyExc_OverflowError, "an extern fn gave an int of more than 64 bits");
        throw PythonErrorSet();
      }
      result = *number;
    });
    return result;
  });
}

template <std::size_t... I>
static double callNative(std::uintptr_t address,
                         [[maybe_unused]] std::span<const Value> arguments) {
  using Function = double(decltype(arguments[I].asFloat())...);
  return std::bit_cast<Function *>(address)(arguments[I].asFloat()...);
}

HostFunction callingNative(const FunctionInfo &declared, std::uintptr_t address) {
  static constexpr auto callerFor = []<std::size_t... I>(std::index_sequence<I...>) {
    return callNative<I...>;
  };
  static constexpr auto callers = []<std::size_t... N>(std::index_sequence<N...>) {
    return std::array{callerFor(std::make_index_sequence<N>())...};
  }(std::make_index_sequence<mostNativeParams + 1>());
  if (declared.params.size() > mostNativeParams)
    throw nb::value_error("too many parameters for a direct call");
  return declaredAs(declared, [address](std::span<const Value> arguments) -> Value {
    return callers[arguments.size()](address, arguments);
  });
}

static thread_local std::exception_ptr integrandError;

static double integrandAt(std::span<const double> arguments, void *program) noexcept {
  try {
    return callWithDoubles(*static_cast<const Program *>(program), arguments);
  } catch (const std::exception &) {
    integrandError = std::current_exception();
    return NAN;
  }
}

double callUnaryIntegrand(double argument, void *program) noexcept {
  return integrandAt({&argument, 1}, program);
}

double callIntegrand(int count, const double *arguments, void *program) noexcept {
  return integrandAt(std::span(arguments, count), program);
}

void rethrowPointerError() {
  const std::exception_ptr ofIntegrand = std::exchange(integrandError, nullptr);
  if (const std::exception_ptr error = ofIntegrand ? ofIntegrand : takePointerError())
    std::rethrow_exception(error);
}

} // namespace rpn::python
