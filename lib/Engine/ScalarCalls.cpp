#include "Engine/ScalarCalls.h"

#include "Engine/DirectCall.h"
#include "Passes/PassRunner.h"
#include "Runtime/Symbols.h"

namespace rpn {

static bool isPlainFormula(const PreparedProgram &program) {
  const Function &main = program.module.main();
  return program.module.functions.size() == 1 && main.results.size() == 1 &&
         main.nodes.size() <= PlainFormula::mostNodes && !program.mainEffects().needsContext() &&
         !needsInspection(program.options(), program.mainEffects());
}

static Code compileCFunction(CodeRequest request) {
  request.interface.exports = {{"rpn_program", FunctionId::Main}};
  return {request, "rpn_program"};
}

static Code compileDirect(const Compilation &compilation) {
  PassTarget target = PassTarget::copyOf(compilation.module);
  runPass(PassId::WidenResult, target, {compilation.source, compilation.options});
  return compileCFunction(compilation.request(target.get()));
}

static Code compileEntry(const Compilation &compilation) {
  CodeRequest request = compilation.request();
  request.entryName = "rpn_entry";
  return {request, request.entryName};
}

ScalarCalls::ScalarCalls(const PreparedProgram &program, detail::Shortcut &shortcut,
                         Expected expected)
    : program(program), shortcut(shortcut) {
  if (expected == Expected::No)
    return;
  if (isPlainFormula(program)) {
    const Function &main = program.module.main();
    formula = {&formulaExecution.emplace(program.host), &main, main.nodes.data()};
    path.store(Path::Formula, std::memory_order_relaxed);
  }
  const Options &options = program.options();
  if (startsWithLLVM(program, CallKind::Scalar) &&
      tryToCompile(options, [&] { compileWithLLVM(); }))
    return;
  // An interpreted call cannot change its tier, so none that may be long is interpreted.
  if (options.engine == Engine::Quick ||
      (options.engine == Engine::Auto && program.costs.isUnbounded))
    tryToCompile(options, [&] { compileQuickly(); });
  else if (options.engine == Engine::Auto)
    counter.countdown.restart(program.costs.interpretedCalls);
}

// NOLINTBEGIN(misc-no-recursion): a call runs again at most once, and not on the metered path.
void ScalarCalls::runOn(Path chosen, const Cell *arguments, Cell *results) {
  // On Path::Formula, run() has counted the call, and comes here only if the count has run out.
  // Direct code does its own counting, in machine code.
  if (chosen == Path::Formula || (chosen != Path::Direct && counter.countdown.tick()))
      [[unlikely]] {
    advance();
    chosen = path.load(std::memory_order_acquire);
  }
  switch (chosen) {
  case Path::Formula: *results = formula(arguments); return;
  case Path::Interpreter: {
    Execution execution(program.host);
    return interpret(execution, program.effects, arguments, results);
  }
  case Path::Direct:
    *results =
        callDirect(shortcut.code.load(std::memory_order_acquire), program.module.main(), arguments);
    return;
  case Path::Entry:
    return entry.load(std::memory_order_acquire)(nullptr,
                                                 reinterpret_cast<const rpn_cell *>(arguments),
                                                 reinterpret_cast<rpn_cell *>(results));
  case Path::GuardedEntry:
    return Execution(program.host).enter(entry.load(std::memory_order_acquire), arguments, results);
  case Path::Metered: return runMetered(arguments, results);
  }
}

void ScalarCalls::runMetered(const Cell *arguments, Cell *results) {
  Takeover takeover(hotCode);
  std::optional<std::uint64_t> work;
  try {
    Execution execution(program.host);
    const Execution::Attempt attempt(execution, takeover);
    execution.enter(reinterpret_cast<rpn_entry *>(quickCode.peek()->entry()), arguments, results);
    work = execution.unreportedWork();
  } catch (const Superseded &) { // NOLINT(bugprone-empty-catch)
    // The second attempt starts below, so that the host's callbacks see no exception in flight.
  }
  if (!work)
    return runAgain(takeover, arguments, results);
  // Add the work that is not metered: the overhead of this function, and the top level's nodes.
  constexpr std::uint64_t workOfACall = 60;
  *work += workOfACall + program.module.main().nodes.size();
  if (hotCode.countWork(*work, false) != Successor::State::Pending)
    takeHotCode();
}

void ScalarCalls::runAgain(Takeover &takeover, const Cell *arguments, Cell *results) {
  takeHotCode();
  // Code on another path does not call the host, and so needs no journal.
  if (const Path now = path.load(std::memory_order_acquire); now != Path::GuardedEntry)
    return runOn(now, arguments, results);
  Execution execution(program.host);
  const Execution::Attempt attempt(execution, takeover);
  execution.enter(entry.load(std::memory_order_acquire), arguments, results);
}
// NOLINTEND(misc-no-recursion)

void *ScalarCalls::cFunction() {
  auto make = [&] {
    const Compilation compilation = program.compilation();
    return program.hasArrays ? compileCFunction(compilation.request(program.prepareForC()))
                             : compileCFunction(compilation.request());
  };
  return cFunctionCode.get(make).address();
}

ScalarCalls::Path ScalarCalls::pathOfCode() const {
  if (program.mainEffects().needsContext() || needsOutlining(program.module))
    return Path::GuardedEntry;
  return hasDirectSignature(program) ? Path::Direct : Path::Entry;
}

void ScalarCalls::install(Path next, void *code) {
  if (next == Path::Direct) {
    shortcut.code.store(code, std::memory_order_release);
    shortcut.arity.store(program.params.size(), std::memory_order_release);
  } else {
    entry.store(reinterpret_cast<rpn_entry *>(code), std::memory_order_release);
  }
  path.store(next, std::memory_order_release);
}

void ScalarCalls::compileWithLLVM() {
  const Path next = pathOfCode();
  auto make = [&] {
    return (next == Path::Direct ? compileDirect : compileEntry)(program.compilation());
  };
  const bool isCFunction = next == Path::Direct && program.results[0].type == ValueType::Float;
  install(next, isCFunction ? cFunction() : firstCode.get(make).address());
}

/// Direct quick code jumps here when its countdown ends. It leaves no frame on the stack, so an
/// exception from here reaches its caller.
template <class... Doubles>
double ScalarCalls::countHasRunOut(Counter *counter, Doubles... arguments) {
  ScalarCalls &calls = *counter->owner;
  calls.advance();
  const auto *hot = static_cast<const Code *>(calls.hotCode.peek());
  void *code = hot ? hot->address() : calls.quickCode.peek()->entry();
  return reinterpret_cast<double (*)(Doubles...)>(code)(arguments...);
}

/// Metered direct code calls this after each portion of work. Tells whether LLVM's code is ready.
std::int64_t ScalarCalls::countPortion(void *counter) noexcept {
  auto &[countdown, owner] = *static_cast<Counter *>(counter);
  const Successor::State state = Takeover::ask(owner->hotCode, Takeover::portion);
  state == Successor::State::Never ? countdown.stop() : countdown.restart(Takeover::portion);
  return state == Successor::State::Ready ? 1 : 0;
}

void ScalarCalls::compileQuickly() {
  static constexpr auto handlerFor = []<std::size_t... I>(std::index_sequence<I...>) {
    return addressOf(countHasRunOut<decltype(Cell{.i = I}.f)...>);
  };
  static constexpr auto handlers = []<std::size_t... N>(std::index_sequence<N...>) {
    return std::array{+[] { return handlerFor(std::make_index_sequence<N>()); }...};
  }(std::make_index_sequence<Function::mostDirectParams + 1>());

  PhaseTimer timer(program.options());
  const bool mayGetHot = program.options().engine == Engine::Auto;
  Path next = pathOfCode();
  quick::ScalarCode::Style style{.isDirect = next == Path::Direct, .isMetered = isMetered(program)};
  if (style.isDirect && mayGetHot)
    style = {true, style.isMetered, &counter, handlers[program.params.size()](),
             style.isMetered ? countPortion : nullptr};
  else if (style.isMetered)
    next = Path::Metered;
  const quick::ScalarCode &code =
      quickCode.get([&] { return quick::ScalarCode(program.host, program.effects, style); });
  if (mayGetHot && next != Path::Metered)
    counter.countdown.restart(style.isMetered ? Takeover::portion : program.costs.quickCalls);
  else
    counter.countdown.stop();
  install(next, code.countedEntry());
  timer.finish("quick code");
}

void ScalarCalls::advance() {
  if (program.costs.isUnbounded) {
    countPortion(&counter);
    return takeHotCode();
  }
  // One thread changes the tier while the others keep running. The countdown restarts so that calls
  // check again now and then: a child of fork may have lost that thread, or the background one.
  constexpr std::uint64_t timesAsked = 64;
  counter.countdown.restart(program.costs.quickCalls / timesAsked);
  const std::unique_lock lock(switching, std::try_to_lock);
  if (!lock)
    return;
  if (const Path now = path; now != Path::Formula && now != Path::Interpreter) {
    hotCode.order();
    return takeHotCode();
  }
  try {
    if (!tryToCompile(program.options(), [&] { compileQuickly(); }))
      counter.countdown.stop();
  } catch (const std::bad_alloc &) {
    // The interpreter gives the same results.
    counter.countdown.stop();
  }
}

BackgroundCode::Make ScalarCalls::prepareHotCode() const {
  return [compile = pathOfCode() == Path::Direct ? compileDirect : compileEntry](
             const Compilation &copy) { return std::make_shared<Code>(compile(copy)); };
}

/// Installs LLVM's code if it is ready. If it never will be, the quick code stays, and stops
/// counting.
void ScalarCalls::takeHotCode() {
  const auto *code = static_cast<const Code *>(hotCode.peek());
  if (!code && !hotCode.hasFailed())
    return;
  counter.countdown.stop();
  if (code)
    install(pathOfCode(), code->address());
  else
    install(path == Path::Metered ? Path::GuardedEntry : path.load(), quickCode.peek()->entry());
  hotCode.collect();
}

} // namespace rpn
