#include "Engine/ScalarCalls.h"

#include "Transform/Transforms.h"

namespace rpn {

static bool isPlainFormula(const PreparedProgram &program) {
  const Function &main = program.module.main();
  return program.module.functions.size() == 1 && main.results.size() == 1 &&
         main.nodes.size() <= PlainFormula::mostNodes && !program.mainEffects().needsContext() &&
         !needsInspection(program.options(), main);
}

ScalarCalls::ScalarCalls(const PreparedProgram &program, detail::Shortcut &shortcut)
    : countdown(program), program(program), shortcut(shortcut) {
  if (isPlainFormula(program)) {
    const Function &main = program.module.main();
    formula = {&formulaRun.emplace(program.host), &main, main.nodes.data()};
    path.store(Path::Formula, std::memory_order_relaxed);
  }
  if (compilesAtOnce(program))
    unlessCodeIsForbidden(program.options(), [&] { compile(); });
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

void ScalarCalls::runOn(Path chosen, const Cell *arguments, Cell *results) {
  switch (chosen) {
  case Path::Formula: return runFormula(arguments, results);
  case Path::Interpreter: {
    countInterpretedCall();
    Run run(program.host);
    return interpret(run, program.effects, arguments, results);
  }
  case Path::Direct:
    results->f =
        spreaders[shortcut.arity.load(std::memory_order_relaxed)](shortcut.code, arguments);
    return;
  case Path::Entry:
    return entry(nullptr, reinterpret_cast<const rpn_cell *>(arguments),
                 reinterpret_cast<rpn_cell *>(results));
  case Path::GuardedEntry: return Run(program.host).enter(entry, arguments, results);
  }
}

void *ScalarCalls::cFunction() {
  auto make = [&] {
    CodeRequest request = program.codeRequest();
    request.interface.exports = {{"rpn_program", FunctionId::Main}};
    return Code(request, "rpn_program");
  };
  return cFunctionCode.get(make).address();
}

void ScalarCalls::compile() {
  const bool needsGuard = program.mainEffects().needsContext() ||
                          needsOutlining(program.module, OutlineLimits::current());
  if (program.isAllFloat && !needsGuard && !program.module.main().hasManyParams()) {
    shortcut.code = cFunction();
    shortcut.arity.store(program.params.size(), std::memory_order_release);
    return path.store(Path::Direct, std::memory_order_release);
  }
  auto make = [&] {
    CodeRequest request = program.codeRequest();
    request.entryName = "rpn_entry";
    return Code(request, request.entryName);
  };
  entry = reinterpret_cast<rpn_entry *>(entryCode.get(make).address());
  path.store(needsGuard ? Path::GuardedEntry : Path::Entry, std::memory_order_release);
}

void ScalarCalls::switchToCode() {
  // One thread compiles while the others go on interpreting. They ask again now and then, because
  // a child of fork may have lost that thread.
  constexpr std::uint64_t callsUntilAskingAgain = 4096;
  countdown.restart(callsUntilAskingAgain);
  const std::unique_lock lock(switching, std::try_to_lock);
  if (const Path now = path; !lock || (now != Path::Formula && now != Path::Interpreter))
    return;
  try {
    unlessCodeIsForbidden(program.options(), [&] { compile(); });
  } catch (const std::bad_alloc &) { // NOLINT(bugprone-empty-catch)
    // The interpreter gives the same results.
  }
  countdown.stop();
}

} // namespace rpn
