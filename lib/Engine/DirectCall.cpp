#include "Engine/DirectCall.h"

#include "IR/NodeFacts.h"
#include "IR/Verifier.h"
#include "Transform/Rewriter.h"

namespace rpn {

bool hasDirectSignature(const PreparedProgram &program) {
  const Function &main = program.module.main();
  if (!program.mapsFloatsToNumber || main.hasManyParams())
    return false;
  constexpr std::int64_t largestExact = std::int64_t{1} << 53;
  return main.resultType() != Type::Int || NodeFacts(main, plainLayoutOf(main).ports, true)
                                               .rangeOfResult(0)
                                               .isWithin({-largestExact, largestExact});
}

Module widenResult(Module module) {
  const Function &main = module.main();
  Rewriter rewriter(main);
  rewriter.to.results[0].type = Type::Float;
  for (const NodeId id : main.nodes.ids()) {
    rewriter.startAt(id);
    if (main.nodes[id].op != Op::Return) {
      rewriter.copy(id);
      continue;
    }
    const NodeId result = rewriter.values[main.operands(main.nodes[id])[0]];
    rewriter.returnValues(std::array{rewriter.convert(result, Type::Float)});
  }
  module.main() = rewriter.finish();
  assertValidAfter("widen-result", module);
  return module;
}

template <std::size_t... I>
static double spread(void *code, [[maybe_unused]] const Cell *arguments,
                     std::index_sequence<I...>) {
  return reinterpret_cast<double (*)(decltype(arguments[I].f)...)>(code)(arguments[I].f...);
}

/// For each arity, a function that spreads cells over the arguments of a direct call.
static constexpr auto spreaders = []<std::size_t... N>(std::index_sequence<N...>) {
  return std::array{+[](void *code, const Cell *arguments) {
    return spread(code, arguments, std::make_index_sequence<N>());
  }...};
}(std::make_index_sequence<Function::mostDirectParams + 1>());

Cell callDirect(void *code, const Function &main, const Cell *arguments) {
  const double result = spreaders[main.params.size()](code, arguments);
  const Type type = main.results[0].type;
  return type == Type::Float ? Cell{.f = result}
         : type == Type::Int ? Cell{.i = static_cast<std::int64_t>(result)}
                             : Cell{.s = static_cast<float>(result)};
}

} // namespace rpn
