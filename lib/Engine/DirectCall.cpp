#include "Engine/DirectCall.h"

#include "IR/NodeFacts.h"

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
