#include "Runtime/Symbols.h"

#include "IR/Evaluate.h"
#include "Platform/Cancellation.h"
#include "Runtime/Execution.h"

#include <cstring>

namespace rpn {

// The counterparts of Runtime/Call.c and Runtime/Print.c, for code that has a host to report to.

static void printText(Execution *execution, const char *text, int end) {
  execution->serve([&] { execution->print(text, static_cast<char>(end)); });
}

template <class Number>
static void printNumber(Execution *execution, Number number, int end) {
  execution->serve([&] { execution->print(Value(number).toString(), static_cast<char>(end)); });
}

static void printFloat32(Execution *execution, float number, int end) {
  printNumber(execution, Value::float32(number), end);
}

template <class Part>
static void printComplex(Execution *execution, Part real, Part imaginary, int end) {
  printNumber(execution, std::complex(real, imaginary), end);
}

static void refuel(Execution *execution, std::uint64_t site) {
  execution->serve([&] { execution->refuel(Site::unpack(site)); });
}

static void startSteps(Execution *execution) { execution->startSteps(); }

static void callExtern(Execution *execution, std::uint64_t id, const Cell *arguments,
                       Cell *results) {
  execution->serve([&] { execution->callExtern(static_cast<FunctionId>(id), arguments, results); });
}

/// Makes a call through a raw pointer. The caller may be C and cannot take an exception, so a
/// failure gives 0 and sets lastPointerError().
static int callGuarded(const Host *host, rpn_entry *entry, const Cell *arguments, Cell *results) {
  try {
    Execution(*host).enter(entry, arguments, results);
    return 1;
  } catch (...) {
    rethrowIfThreadIsEnding();
    lastPointerError() = std::current_exception();
    return 0;
  }
}

std::uintptr_t findRuntimeSymbol(std::string_view name) {
  using Unary = double(double);
  const std::pair<std::string_view, std::uintptr_t> symbols[] = {
      {"rpn_fail", addressOf(rpn_fail)},
      {"rpn_new_array", addressOf(rpn_new_array)},
      {"rpn_new_frame", addressOf(rpn_new_frame)},
      {"rpn_keep", addressOf(rpn_keep)},
      {"rpn_release", addressOf(rpn_release)},
      {"rpn_refuel", addressOf(refuel)},
      {"rpn_start_steps", addressOf(startSteps)},
      {"rpn_each_lane", addressOf(rpn_each_lane)},
      {"rpn_each_lane2", addressOf(rpn_each_lane2)},
      {"rpn_each_lane_long", addressOf(rpn_each_lane_long)},
      {"rpn_call", addressOf(callGuarded)},
      {"rpn_call_extern", addressOf(callExtern)},
      {"rpn_print_text", addressOf(printText)},
      {"rpn_print_int", addressOf(printNumber<std::int64_t>)},
      {"rpn_print_float", addressOf(printNumber<double>)},
      {"rpn_print_float32", addressOf(printFloat32)},
      {"rpn_print_complex", addressOf(printComplex<double>)},
      {"rpn_print_complex64", addressOf(printComplex<float>)},
#define RPN_LIBM(Id, Word, Signature, Function, ...)                                               \
  {#Function, addressOf<LibraryFunction<Op::Id>>(::Function)},
#include "rpn/detail/Ops.def"
      {"sinl", addressOf(::sinl)},
      {"cosl", addressOf(::cosl)},
      {"tanl", addressOf(::tanl)},
      // LLVM calls these where the CPU has no instruction, or in place of a loop.
      {"floor", addressOf<Unary>(::floor)},
      {"ceil", addressOf<Unary>(::ceil)},
      {"trunc", addressOf<Unary>(::trunc)},
      {"fma", addressOf<double(double, double, double)>(::fma)},
      {"floorf", addressOf(::floorf)},
      {"ceilf", addressOf(::ceilf)},
      {"truncf", addressOf(::truncf)},
      {"fmaf", addressOf(::fmaf)},
      {"memcpy", addressOf(::memcpy)},
      {"memmove", addressOf(::memmove)},
      {"memset", addressOf(::memset)},
  };
  for (const auto &[each, address] : symbols)
    if (each == name)
      return address;
  return 0;
}

} // namespace rpn
