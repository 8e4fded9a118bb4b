// The front end for graphs, which have no text to parse. Each entry goes straight to Sema. The
// source is the list of the graph's words, so that a diagnostic can quote the word that it is
// about.
#include "Parse/Parse.h"

#include "IR/Verifier.h"
#include "Sema/Sema.h"

namespace rpn {
namespace {

class GraphReader {
public:
  GraphReader(const Source &source, const Options &options, DiagnosticList &diagnostics)
      : diagnostics(diagnostics), sema(source, options, surroundings, diagnostics) {}

  Module read(const detail::Graph &graph) {
    for (const detail::GraphEntry &entry : graph) {
      at.end = at.begin + static_cast<std::uint32_t>(entry.word.size());
      Operand value = readEntry(entry.word, entry.arguments);
      if (diagnostics.hasErrors())
        return {};
      value.isShared = true;
      value.isTruth = false;
      values.push_back(value);
      at.begin = at.end + 1;
    }
    sema.returnFromProgram(std::nullopt, SourceRange::nowhere());
    return sema.finish();
  }

private:
  static void require(bool isWellFormed) {
    if (!isWellFormed)
      throwError(Diag::BadOption, {"the graph is malformed"});
  }

  [[nodiscard]] std::vector<Operand> operandsAt(std::span<const std::int64_t> indices) const {
    std::vector<Operand> operands;
    for (const std::int64_t index : indices) {
      require(index >= 0 && index < std::ssize(values));
      operands.push_back(values[index]);
    }
    return operands;
  }

  Operand readEntry(std::string_view word, std::span<const std::int64_t> arguments) {
    if (!word.starts_with('#'))
      return callBuiltin(word, operandsAt(arguments));
    require(!arguments.empty());
    if (word == "#int")
      return sema.literal(arguments[0], at);
    if (word == "#float")
      return sema.literal(std::bit_cast<double>(arguments[0]), at);
    if (word == "#param") {
      require(arguments[0] >= 0 && arguments[0] < std::ssize(sema.function().params));
      return sema.use({sema.function().params[arguments[0]].name, at});
    }
    if (word == "#extern")
      return callExtern(arguments[0], operandsAt(arguments.subspan(1)));
    const std::vector<Operand> operands = operandsAt(arguments);
    const Operand &first = operands[0];
    if (word == "#power")
      return power(first, operands.back());
    if (word == "#plain zeros")
      return isComplex(first.type) ? addComplexZero(first) : first;
    if (word == "#result")
      sema.declareOut({sema.intern("r" + std::to_string(sema.function().results.size())), at},
                      first);
    else
      raise(word, first);
    return first;
  }

  Operand callBuiltin(std::string_view word, std::span<const Operand> operands) {
    if (const std::optional<Builtin> found = findBuiltin(word))
      return sema.callBuiltin(*found, operands, at);
    sema.reportUnknownFunction({sema.intern(word), at});
    return {};
  }

  Operand callExtern(std::int64_t number, std::span<const Operand> operands) {
    const NameId name = sema.intern("f" + std::to_string(number));
    if (sema.findFunction(name) == FunctionId::None) {
      Function signature;
      signature.name = name;
      signature.kind = Function::Kind::Extern;
      signature.range = at;
      for (std::size_t i = 0; i < operands.size(); ++i)
        signature.params.push_back({sema.intern("a" + std::to_string(i))});
      signature.results.emplace_back();
      sema.declareFunction(std::move(signature), true);
    }
    return sema.call(sema.findFunction(name), operands, at);
  }

  /// Exponentiation by squaring. Its loop has at most 63 rounds, and so counts no steps.
  Operand power(const Operand &base, const Operand &exponent) {
    require(base.type == Type::Int && exponent.type == Type::Int);
    NodeBuilder builder = sema.build(at);
    auto compute = [&](Op op, NodeId a, NodeId b) { return builder.add({op, Type::Int, {a, b}}); };
    auto variableWith = [&](NodeId value) {
      const NodeId variable = builder.variable(Type::Int);
      builder.store(variable, value);
      return variable;
    };
    const NodeId zero = builder.integer(0);
    const NodeId one = builder.integer(1);
    const NodeId product = variableWith(one);
    const NodeId square = variableWith(base.node);
    const NodeId bitsLeft = variableWith(exponent.node);
    const NodeId bits = builder.load(bitsLeft);
    const NodeId exit = builder.branchIfFalse(compute(Op::GtInt, bits, zero));
    const NodeId current = builder.load(square);
    const NodeId factor =
        builder.add({Op::SelectInt, Type::Int, {compute(Op::BitAnd, bits, one), current, one}});
    builder.store(product, compute(Op::MulInt, builder.load(product), factor));
    builder.store(square, compute(Op::MulInt, current, current));
    builder.store(bitsLeft, compute(Op::Shr, bits, one));
    builder.addProven(Node{Op::Jmp}.with(bits));
    builder.land(exit);
    return sema.load(product, at);
  }

  Operand addComplexZero(const Operand &value) {
    return sema.apply(builtin<Op::Add>, std::array{value, sema.literal(std::complex(0.0), at)}, at);
  }

  void raise(std::string_view word, const Operand &condition) {
    static constexpr std::array faults{Diag::ResultTooWide, Diag::NegativeIntPower,
                                       Diag::BeyondInt64};
    const auto *fault = std::ranges::find(
        faults, word, [](Diag each) { return "#raise " + std::string(nameOf(each)); });
    require(fault != faults.end() && condition.type == Type::Int);
    sema.build(at).raiseIf(*fault, {condition.node});
  }

  const Surroundings surroundings{};
  DiagnosticList &diagnostics;
  Sema sema;
  /// The value of each entry so far.
  std::vector<Operand> values;
  /// The place of the current entry's word in the source.
  SourceRange at{0, 0};
};

} // namespace

std::string listWords(const detail::Graph &graph) {
  std::string text;
  for (const detail::GraphEntry &entry : graph)
    text += entry.word + '\n';
  return text;
}

Module readGraph(const detail::Graph &graph, const Source &source, const Options &options) {
  DiagnosticList diagnostics;
  Module module = GraphReader(source, options, diagnostics).read(graph);
  if (diagnostics.hasErrors())
    throw diagnostics.toError(source);
  assertValidAfter("parse", module);
  return module;
}

} // namespace rpn
