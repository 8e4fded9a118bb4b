// Builds the end of the recording top level: one replay for each number among its results. The
// derivative of an array by an array is a row-major matrix, with a row per result element.
#include "Derive/Tape.h"

namespace rpn::tape {
namespace {

class Gradient {
public:
  Gradient(NodeBuilder &builder, const Functions &functions, const Recording &recording)
      : builder(builder), functions(functions), recording(recording),
        main(functions.derivation.module.main()),
        by(functions.derivation.activity.params[FunctionId::Main]), zero(builder.integer(0)),
        adjoints(builder.newArray(recording.adjointCount, builder.real(0, Type::Float),
                                  Type::FloatArray)) {}

  std::vector<NodeId> run() {
    for (std::size_t result = 0; result < main.results.size(); ++result)
      addDerivativesOf(result);
    return std::move(derivatives);
  }

private:
  /// The length of an array parameter, or 1 for a number.
  NodeId widthOf(std::size_t param) {
    const Type type = main.params[param].type;
    return isArray(type) ? builder.length(builder.param(param, type)) : builder.integer(1);
  }

  void addDerivativesOf(std::size_t result) {
    const Type whole = main.results[result].type;
    const Type type = derivativeTypeOf(infoOf(whole).element);
    const NodeId rows =
        isArray(whole) ? builder.length(recording.results[result]) : builder.integer(1);
    const std::size_t first = derivatives.size();
    for (const std::size_t param : by) {
      derivatives.push_back(NodeId::None);
      if (!isArray(whole) && !isArray(main.params[param].type))
        continue;
      const NodeId length = builder.add({Op::MulInt, Type::Int, {rows, widthOf(param)}});
      derivatives.back() = builder.newArray(length, builder.real(0, type), arrayOf(type));
    }
    const std::span own = std::span(derivatives).subspan(first);
    if (!isArray(whole))
      return replay(result, zero, own, type);
    const NodeId base = recording.bases[main.params.size() + result];
    if (base != NodeId::None)
      builder.countFrom(zero, rows, [&](NodeId row) {
        const NodeId place = builder.compute(Op::AddInt, base, row);
        builder.setProvenElement(adjoints, place, builder.real(1, Type::Float));
        replay(result, row, own, type);
      });
  }

  /// Replays the tape once. `own` has the derivative of `result` by each chosen parameter: an
  /// array, of which this fills matrix row `row`, or None, which this replaces by a number.
  void replay(std::size_t result, NodeId row, std::span<NodeId> own, Type type) {
    std::vector arguments{recording.tape, adjoints, recording.size};
    for (std::size_t i = 0; i < main.results.size(); ++i)
      arguments.push_back(builder.real(i == result ? 1 : 0, Type::Float));
    NodeId next = builder.call(functions.idOf(FunctionId::Main, Pass::Replaying), arguments,
                               resultsOfReplayer(functions, FunctionId::Main)) +
                  1;
    for (std::size_t i = 0; i < by.size(); ++i) {
      if (isArray(main.params[by[i]].type))
        copyRow(by[i], own[i], row, type);
      else if (const NodeId adjoint = builder.convert(std::exchange(next, next + 1), type);
               own[i] == NodeId::None)
        own[i] = adjoint;
      else
        builder.setProvenElement(own[i], row, adjoint);
    }
    const bool isLast = result + 1 == main.results.size() && !isArray(main.results[result].type);
    for (const std::size_t param : by)
      if (!isLast && isArray(main.params[param].type))
        forEachAdjoint(param, [&](NodeId, NodeId place) {
          builder.setProvenElement(adjoints, place, builder.real(0, Type::Float));
        });
  }

  template <class Action>
  void forEachAdjoint(std::size_t param, Action action) {
    builder.countFrom(zero, widthOf(param), [&](NodeId i) {
      action(i, builder.compute(Op::AddInt, recording.bases[param], i));
    });
  }

  void copyRow(std::size_t param, NodeId target, NodeId row, Type type) {
    const NodeId start = builder.compute(Op::MulInt, row, widthOf(param));
    forEachAdjoint(param, [&](NodeId i, NodeId place) {
      const NodeId adjoint = builder.convert(builder.provenElement(adjoints, place), type);
      builder.setProvenElement(target, builder.compute(Op::AddInt, start, i), adjoint);
    });
  }

  NodeBuilder &builder;
  const Functions &functions;
  const Recording &recording;
  const Function &main;
  const std::vector<std::size_t> &by;
  const NodeId zero;
  const NodeId adjoints;
  std::vector<NodeId> derivatives;
};

} // namespace

std::vector<Port> resultsOfGradient(const Functions &functions) {
  const Function &main = functions.derivation.module.main();
  const std::vector<std::size_t> &by = functions.derivation.activity.params[FunctionId::Main];
  std::vector<Port> ports = withDerivatives(main.results, by.size());
  for (std::size_t i = main.results.size(); i < ports.size(); ++i)
    if (isArray(main.params[by[(i - main.results.size()) % by.size()]].type))
      ports[i].type = infoOf(ports[i].type).array;
  return ports;
}

std::vector<NodeId> addDerivatives(NodeBuilder &builder, const Functions &functions,
                                   const Recording &recording) {
  return Gradient(builder, functions, recording).run();
}

} // namespace rpn::tape
