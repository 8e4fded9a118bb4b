#include "Engine/Executable.h"

#include "Basic/SmallBuffer.h"
#include "Engine/Tiers.h"
#include "Transform/Transforms.h"

#include <cstring>

namespace rpn {

/// Under Engine::Auto, the interpreter quietly stands in for code that the system forbids.
template <class Action>
void Executable::unlessForbidden(Action compileSomething) {
  const bool mayInterpret = input->options.engine == Engine::Auto;
  try {
    if (!mayInterpret || !CodePages::areForbidden())
      compileSomething();
  } catch (const NoExecutableMemory &) {
    if (!mayInterpret)
      throw;
  }
}

Executable::Executable(const std::shared_ptr<const Input> &shared, std::string function)
    : Executable(shared, readModule(*shared, function)) {
  functionName = std::move(function);
}

Executable::Executable(std::shared_ptr<const Input> shared, Module read)
    : input(std::move(shared)), module(std::move(read)),
      params(variablesOf(module, module.main().params)),
      results(variablesOf(module, module.main().results)) {
  bindExterns();
  prepareModule(module, input->options,
                input->options.poll && findEffects(module)[FunctionId::Main].mayRunLong());
  effects = findEffects(module);
  host.stackBytes = effects[FunctionId::Main].stackBytes();
  if (input->options.trace)
    prepareTrace(host);
  auto isFloat = [](const Variable &variable) { return variable.type == ValueType::Float; };
  isAllFloat = results.size() == 1 && isFloat(results[0]) && std::ranges::all_of(params, isFloat);
  const Options &options = input->options;
  if (const Function &main = module.main(); module.functions.size() == 1 && results.size() == 1 &&
                                            main.nodes.size() <= PlainFormula::mostNodes &&
                                            !effects[FunctionId::Main].needsContext() &&
                                            !options.trace)
    formula = {&sharedRun.emplace(host), &main, main.nodes.data()};
  if (options.engine == Engine::Interpreter)
    return;
  const std::uint64_t calls =
      options.engine == Engine::JIT || options.math == Math::Fast || options.debugInfo
          ? 0
          : callsWorthInterpreting(module, effects);
  callsUntilCompiling.store(calls, std::memory_order_relaxed);
  if (calls == 0)
    unlessForbidden([&] { compile(); });
}

void Executable::bindExterns() {
  if (std::ranges::none_of(module.functions, &Function::isExtern))
    return;
  const std::vector<HostFunction> &registered = input->options.functions;
  const auto isReachable = findReachable(module, {FunctionId::Main});
  host.externs.resize(module.functions.size());
  for (const FunctionId id : module.functions.ids()) {
    Function &function = module.functions[id];
    if (!function.isExtern() || !isReachable[id])
      continue;
    const std::string_view name = module.names[function.name];
    const auto found = std::ranges::find(registered, name, &HostFunction::name);
    if (found == registered.end() || !found->callback)
      throwError(input->source, function.range, Diag::UnboundExtern, {quote(name)});
    const CSignature declared(function);
    if (const CSignature given(found->params, {found->result}); given != declared)
      throwError(input->source, function.range, Diag::ExternSignature,
                 {quote(name), declared.describe(), given.describe()});
    host.externs[id] = &*found;
    if (found->purity == Purity::Pure)
      function.kind = Function::Kind::PureExtern;
  }
}

/// Lets tests run the code for each narrower instruction set.
static const char *const cpu = std::getenv("RPN_JIT_CPU"); // NOLINT(concurrency-mt-unsafe)

CodeRequest Executable::request() const {
  return {.module = module,
          .source = input->source,
          .options = input->options,
          .host = &host,
          .cpu = cpu ? cpu : "native"};
}

void *Executable::exported() {
  auto make = [&] {
    CodeRequest wanted = request();
    wanted.interface.exports = {{"rpn_program", FunctionId::Main}};
    return Code(wanted, "rpn_program");
  };
  return exportCode.get(make).address();
}

void *Executable::checkedPointer(const CSignature &wanted) {
  if (const CSignature own(module.main()); wanted != own)
    throwError(Diag::PointerSignature, {own.describe(), wanted.describe()});
  return exported();
}

void Executable::compile() {
  entryNeedsRun =
      effects[FunctionId::Main].needsContext() || needsOutlining(module, OutlineLimits::current());
  if (isAllFloat && !entryNeedsRun && !module.main().hasManyParams()) {
    code = exported();
    arity.store(params.size(), std::memory_order_release);
  } else {
    CodeRequest wanted = request();
    wanted.entryName = "rpn_entry";
    const Code &made = entryCode.get([&] { return Code(wanted, wanted.entryName); });
    entry.store(reinterpret_cast<rpn_entry *>(made.address()), std::memory_order_release);
  }
  hasCode.store(true, std::memory_order_relaxed);
}

template <std::size_t... I>
static double callDirect(void *code, [[maybe_unused]] const Cell *arguments,
                         std::index_sequence<I...>) {
  return reinterpret_cast<double (*)(decltype(arguments[I].f)...)>(code)(arguments[I].f...);
}

/// For each arity, a function that spreads cells over the arguments of a direct call.
static constexpr auto spreaders = []<std::size_t... N>(std::index_sequence<N...>) {
  return std::array{+[](void *code, const Cell *arguments) {
    return callDirect(code, arguments, std::make_index_sequence<N>());
  }...};
}(std::make_index_sequence<Function::mostDirectParams + 1>());

void Executable::runInFull(const Cell *arguments, Cell *resultCells) {
  if (const std::size_t count = arity.load(std::memory_order_acquire); count != closed) {
    resultCells->f = spreaders[count](code, arguments);
    return;
  }
  rpn_entry *compiled = entry.load(std::memory_order_acquire);
  if (compiled && !entryNeedsRun)
    return compiled(nullptr, reinterpret_cast<const rpn_cell *>(arguments),
                    reinterpret_cast<rpn_cell *>(resultCells));
  Run run(host);
  if (compiled)
    return run.enter(compiled, arguments, resultCells);
  countInterpretedCall();
  interpret(run, effects, arguments, resultCells);
}

void Executable::checkCounts(std::size_t argumentCount, std::size_t resultCount) const {
  if (argumentCount != params.size())
    throwError(Diag::CallArgumentCount, {countOf(params.size(), "argument"), argumentCount});
  if (resultCount != results.size())
    throwError(Diag::CallResultCount, {countOf(results.size(), "result"), resultCount});
}

/// The interpreter as the code of a kernel with one lane.
static void interpretRows(rpn_context *context, const rpn_cell *columns, rpn_cell *) {
  auto &run = static_cast<KernelRun &>(*context);
  run.serve([&] {
    const std::size_t inputs = run.host.module.main().params.size();
    const std::size_t count = inputs + run.host.module.main().results.size();
    SmallBuffer<Cell, 64> cells(count);
    auto element = [&](std::size_t i) {
      return static_cast<char *>(columns[1 + i].pointer) + sizeof(Cell) * run.row;
    };
    for (run.row = 0; run.row < columns[0].i; ++run.row) {
      for (std::size_t i = 0; i < inputs; ++i)
        std::memcpy(cells.data() + i, element(i), sizeof(Cell));
      run.startSteps();
      interpret(run, run.effects, cells.data(), cells.data() + inputs);
      for (std::size_t i = inputs; i < count; ++i)
        std::memcpy(element(i), cells.data() + i, sizeof(Cell));
    }
  });
}

bool Executable::shouldInterpret(std::size_t rows) {
  const Options &options = input->options;
  if (options.engine != Engine::Auto || rows == 0)
    return options.engine == Engine::Interpreter || rows == 0;
  // A kernel's library functions round otherwise, and a row must not depend on the size of a call.
  if (options.math == Math::Fast ||
      (options.math == Math::Standard && effects[FunctionId::Main].callsLibrary))
    return false;
  return rowsInterpreted.fetch_add(rows, std::memory_order_relaxed) + rows <=
         callsWorthInterpreting(module, effects);
}

Executable::Kernel Executable::kernelFor(std::size_t rows) {
  if (chunkRows.load(std::memory_order_relaxed) == 0)
    chunkRows.store(rowsInAChunk(module, effects), std::memory_order_relaxed);
  auto make = [&] {
    CodeRequest wanted = request();
    wanted.interface.kernelName = "rpn_kernel";
    return Code(wanted, wanted.interface.kernelName);
  };
  if (!kernelCode.peek() && !shouldInterpret(rows))
    unlessForbidden([&] { kernelCode.get(make); });
  if (const Code *made = kernelCode.peek())
    return {*static_cast<const rpn_kernel *>(made->address()), chunkRows};
  return {{interpretRows, 1, std::ssize(params), std::ssize(results), 0, 0}, chunkRows};
}

void Executable::switchToCode() {
  // One thread compiles while the others go on interpreting. They ask again now and then, because
  // a child of fork may have lost that thread.
  constexpr std::uint64_t callsUntilAskingAgain = 4096;
  callsUntilCompiling.store(callsUntilAskingAgain, std::memory_order_relaxed);
  const std::unique_lock lock(switching, std::try_to_lock);
  if (!lock || arity != closed || entry != nullptr)
    return;
  try {
    unlessForbidden([&] { compile(); });
  } catch (const std::bad_alloc &) { // NOLINT(bugprone-empty-catch)
    // The interpreter gives the same results.
  }
  callsUntilCompiling.store(0, std::memory_order_relaxed);
}

} // namespace rpn
