#include "rpn/Program.h"

#include "Array/Arguments.h"
#include "Array/Ports.h"
#include "Basic/SmallBuffer.h"
#include "Engine/Executable.h"
#include "Engine/Signature.h"
#include "Engine/Values.h"
#include "Engine/Warnings.h"
#include "rpn/detail/Arrays.h"
#include "rpn/detail/MuDialect.h"
#include "rpn/detail/Variants.h"

namespace rpn {

using detail::ProgramAccess;

Program compile(std::string_view text, Options options) {
  return detail::compileVariant(text, std::move(options), {});
}

Program muparser::compile(std::string_view text, Dialect &dialect, bool optimizes) {
  return withinMemory([&] {
    auto input = std::make_shared<Input>(
        text, Options{.syntax = Syntax::MuParser, .optLevel = optimizes ? 2 : 0});
    input->surroundings.dialect = &dialect;
    Module module = readModule(*input);
    input->surroundings.dialect = nullptr;
    return ProgramAccess::wrap(std::make_shared<Executable>(std::move(input), std::move(module)));
  });
}

void muparser::run(const Program &program, const double *arguments, double *results) {
  ProgramAccess::executableOf(program).scalars.run(reinterpret_cast<const Cell *>(arguments),
                                                   reinterpret_cast<Cell *>(results));
}

std::exception_ptr takePointerError() noexcept {
  return std::exchange(lastPointerError(), nullptr);
}

const char *version() noexcept { return RPN_VERSION; }

std::span<const Variable> Program::params() const {
  return ProgramAccess::preparedOf(*this).params;
}

std::span<const Variable> Program::results() const {
  return ProgramAccess::preparedOf(*this).results;
}

std::span<const Diagnostic> Program::warnings() const {
  return ProgramAccess::preparedOf(*this).input->warnings;
}

std::vector<FunctionInfo> Program::functions() const {
  return functionsOf(ProgramAccess::preparedOf(*this).module);
}

/// Compiles the text of `from` again, with other derivatives or another function as its top level.
static Program derive(const PreparedProgram &from, std::vector<std::vector<std::string>> gradients,
                      std::string function) {
  Options options = from.input->options;
  options.gradients = std::move(gradients);
  return withinMemory([&] {
    auto input = std::make_shared<Input>(from.input->source.text(), std::move(options));
    input->warnings = from.input->warnings;
    Module module = readModule(*input, function);
    return ProgramAccess::wrap(
        std::make_shared<Executable>(std::move(input), std::move(module), std::move(function)));
  });
}

Program Program::function(std::string_view name) const {
  if (name.empty())
    throwError(Diag::UnknownFunction, {quote(name)});
  return derive(ProgramAccess::preparedOf(*this), {}, std::string(name));
}

Program Program::grad(std::vector<std::string> by) const {
  const PreparedProgram &program = ProgramAccess::preparedOf(*this);
  auto gradients = program.options().gradients;
  gradients.push_back(std::move(by));
  return derive(program, std::move(gradients), program.functionName);
}

/// Writes the argument for the parameter that starts at `port`, and gives how many cells it takes.
[[gnu::always_inline]] static inline std::size_t writeArgument(const Value &argument,
                                                               const Port &port, Cell *cells) {
  if (port.part == Port::Part::Whole || port.part == Port::Part::Handle) [[likely]] {
    *cells = toCell(argument, port.type);
    return 1;
  }
  writeCells(argument, complexOf(port.type), cells);
  return 2;
}

/// The reverse of writeArgument(), for a result.
static std::size_t readResult(Value &result, const Port &port, const Cell *cells) {
  if (port.part == Port::Part::Whole || port.part == Port::Part::Handle) [[likely]] {
    result = toValue(*cells, port.type);
    return 1;
  }
  result = readCells(cells, complexOf(port.type));
  return 2;
}

/// Makes a scalar call in which any array is already a handle. `Number` is Value or double.
/// operator() does not warn of rounding, because once there is machine code its arguments are
/// converted by the host's C++ compiler, where the library cannot see them.
template <bool WarnsOfRounding, class Number>
static void callWithHandles(Executable &executable, std::span<const Number> arguments,
                            std::span<Value> results) {
  const PreparedProgram &program = executable.program;
  program.checkCounts(arguments.size(), results.size());
  const Function &main = program.module.main();
  SmallBuffer<Cell, 256> buffer(main.params.size() + main.results.size());
  Cell *cells = buffer.data();
  for (std::size_t i = 0, port = 0; i < arguments.size(); ++i) {
    const Value &argument = arguments[i];
    const Variable &param = program.params[i];
    if (argument.type() != param.type && main.params[port].part != Port::Part::Handle) {
      checkArgument(param, argument.type());
      if (WarnsOfRounding && isRounded(argument, param))
        warnOfRounding(program, i, argument.asInt());
    }
    port += writeArgument(argument, main.params[port], cells + port);
  }
  Cell *resultCells = cells + main.params.size();
  executable.scalars.run(cells, resultCells);
  for (std::size_t i = 0, port = 0; i < results.size(); ++i)
    port += readResult(results[i], main.results[port], resultCells + port);
}

namespace {
struct Free {
  void operator()(rpn_span *array) const { std::free(array); }
};
using KeptArrays = std::vector<std::unique_ptr<rpn_span, Free>>;
} // namespace

/// Turns the array arguments into handles, and makes the call. Each array result comes back as a
/// handle, which the caller must free.
template <bool WarnsOfRounding, class Number>
static void callWithArrays(Executable &executable, std::span<const Number> arguments,
                           std::span<Value> results) {
  const PreparedProgram &program = executable.program;
  program.checkCounts(arguments.size(), results.size());
  Arena arena;
  const std::span values = arena.make<Value>(arguments.size());
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    values[i] = arguments[i];
    if (isArray(program.params[i].type))
      values[i] = handleOf(arrayArgument(program.params[i], values[i], arena), arena);
  }
  callWithHandles<WarnsOfRounding, Value>(executable, values, results);
}

template <bool WarnsOfRounding, class Number>
static void call(Executable &executable, std::span<const Number> arguments,
                 std::span<Value> results) {
  if (!executable.program.hasArrays) [[likely]]
    return callWithHandles<WarnsOfRounding>(executable, arguments, results);
  for (const Variable &result : executable.program.results)
    if (isArray(result.type))
      throwError(Diag::ArrayResult, {quoteName(result), "needs an owner; call Program::evaluate"});
  callWithArrays<WarnsOfRounding>(executable, arguments, results);
}

Results Program::evaluate(std::span<const Value> arguments) const {
  const std::span variables = results();
  Results given{std::vector<Value>(variables.size()), {}};
  // Allocate first, since nothing may throw between the call and taking ownership of its arrays.
  const auto owner = std::make_shared<KeptArrays>();
  owner->reserve(variables.size());
  given.arrays = owner;
  callWithArrays<true>(ProgramAccess::executableOf(*this), arguments, given.values);
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const ValueType type = variables[i].type;
    if (!isArray(type))
      continue;
    const rpn_span &array = *owner->emplace_back(std::bit_cast<rpn_span *>(given[i].asInt()));
    given.values[i] =
        detail::arrayOfType(type, array.elements, array.bytes / detail::elementSizeOf(type));
  }
  return given;
}

double Program::callWithFloats(std::span<const double> arguments) const {
  Executable &executable = ProgramAccess::executableOf(*this);
  if (executable.program.mapsFloatsToNumber &&
      arguments.size() == executable.program.params.size()) {
    Cell result{};
    executable.scalars.run(reinterpret_cast<const Cell *>(arguments.data()), &result);
    const ValueType type = executable.program.results[0].type;
    return type == ValueType::Float ? result.f : toValue(result, typeOf(type)).asFloat();
  }
  Value result;
  call<false>(executable, arguments, {&result, 1});
  return result.asFloat();
}

double Program::callWithValues(std::span<const Value> arguments) const {
  Value result;
  call<false>(ProgramAccess::executableOf(*this), arguments, {&result, 1});
  return result.asFloat();
}

void Program::run(std::span<const Value> arguments, std::span<Value> results) const {
  call<true>(ProgramAccess::executableOf(*this), arguments, results);
}

std::vector<Value> Program::run(std::span<const Value> arguments) const {
  std::vector<Value> values(results().size());
  run(arguments, values);
  return values;
}

void *Program::checkedPointer(std::vector<ValueType> params, std::vector<ValueType> results) const {
  Executable &executable = ProgramAccess::executableOf(*this);
  const CSignature wanted(std::move(params), std::move(results));
  if (const CSignature own(executable.program.module.main()); wanted != own)
    throwError(Diag::PointerSignature, {own.describe(), wanted.describe()});
  return executable.scalars.cFunction();
}

} // namespace rpn
