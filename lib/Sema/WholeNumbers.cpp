// A power such as 10^23 is an ordinary way to write a float, so rounding alone is no mistake. It
// becomes one where the last digits count: in a remainder, in int(), or in a test for equality.
//
// So one forward pass over each function folds its constants. A node that rounds a whole number is
// recorded as the *culprit* of its value, and of sums and products of that value. The pass also
// follows calls with constant arguments into callees that have no jumps.
#include "Sema/WholeNumbers.h"

#include "Basic/Numbers.h"
#include "IR/ArrayWrites.h"
#include "IR/Evaluate.h"

#include <set>

namespace rpn {
namespace {

constexpr double largestDense = 0x1p53;

bool isWhole(double number) { return std::isfinite(number) && number == std::trunc(number); }

bool fitsInFloat(std::int64_t number) {
  const auto rounded = static_cast<double>(number);
  return rounded < 0x1p63 && static_cast<std::int64_t>(rounded) == number;
}

bool isRoundedPower(double base, double exponent) {
  while (base != 0 && isWhole(base / 2))
    base /= 2;
  return std::fabs(std::pow(base, exponent)) >= largestDense;
}

/// Whether the node's operands are whole, and its float `result` differs from the exact result.
bool roundsWholeOperands(const Node &node, double a, double b, double result) {
  if (!isWhole(a) || !isWhole(b) || !isWhole(result) || std::fabs(result) < largestDense)
    return false;
  constexpr double largestExactFactorial = 22;
  switch (node.op) {
  case Op::Add: return result - a != b || result - b != a;
  case Op::Sub: return a - result != b || result + b != a;
  case Op::Mul: return std::fma(a, b, -result) != 0;
  case Op::Pow: return isRoundedPower(a, b);
  case Op::Powi: return isRoundedPower(a, node.integer());
  case Op::Factorial: return a > largestExactFactorial;
  default: return false;
  }
}

bool needsLastDigits(Op op) { return op == Op::Rem || op == Op::Mod || op == Op::ToInt; }
bool comparesFloats(Op op) { return op == Op::Eq || op == Op::Ne; }

class Search {
public:
  Search(const Module &module, const Source &source, DiagnosticList &diagnostics)
      : module(module), source(source), diagnostics(diagnostics),
        givesIntAsFloat(module.functions.size()) {}

  void run() {
    for (const FunctionId id : module.functions.ids())
      givesIntAsFloat[id] = returnsOnlyInts(module.functions[id]);
    for (const Function &function : module.functions)
      follow(function, {}, 0);
  }

private:
  struct Culprit {
    SourceRange range;
    /// If the culprit is a call, the callee, which may round its int result to a float.
    FunctionId callee = FunctionId::None;
  };
  struct Fact {
    std::optional<Cell> value;
    std::optional<Culprit> culprit;
  };
  using Facts = IndexVector<NodeId, Fact>;

  /// Whether the function's result is always an int converted to float, and may be a large one.
  static bool returnsOnlyInts(const Function &function) {
    // For each Var, such as a conditional's, whether a value that may be large is stored in it.
    IndexVector<NodeId, bool> holdsLarge(function.nodes.size());
    auto mayBeLarge = [&](NodeId id) {
      while (function.nodes[id].isAlias() || function.nodes[id].op == Op::Cast)
        id = function.nodes[id].operand(0);
      const Node &node = function.nodes[id];
      return node.op == Op::Load ? bool(holdsLarge[node.operand(0)])
                                 : !node.isLiteral() && !node.info().givesTruth();
    };
    for (const Node &node : function.nodes)
      if (node.op == Op::Store && mayBeLarge(node.operand(1)))
        holdsLarge[node.operand(0)] = true;
    bool hasVariable = false;
    for (const Node &node : function.nodes) {
      if (node.op != Op::Return || function.operands(node).size() != 1)
        continue;
      const Node &result = function.nodes[function.operands(node)[0]];
      if (!convertsInt(function, result))
        return false;
      hasVariable |= mayBeLarge(result.operand(0));
    }
    return hasVariable;
  }

  static bool convertsInt(const Function &function, const Node &node) {
    return node.op == Op::Cast && node.type == Type::Float &&
           function.nodes[node.operand(0)].type == Type::Int;
  }

  /// Analyses a function, and returns what is known of the value of its last Return. If `arguments`
  /// is empty, nothing is known of the parameters.
  // NOLINTNEXTLINE(misc-no-recursion): followCall() bounds the depth.
  Fact follow(const Function &function, std::span<const Fact> arguments, unsigned depth) {
    Facts facts(function.nodes.size());
    IndexVector<NodeId, unsigned> storeCounts(function.nodes.size());
    for (const Node &node : function.nodes)
      if (node.op == Op::Store)
        ++storeCounts[node.operand(0)];
    Fact result;
    for (const NodeId id : function.nodes.ids()) {
      const Node &node = function.nodes[id];
      if (node.op == Op::Call || (node.op == Op::Return && &function != &module.main()))
        for (const NodeId operand : function.operands(node))
          if (convertsInt(function, function.nodes[operand]) && facts[operand].culprit)
            warnOfConversion(function, operand, facts, node.op == Op::Return);
      if (node.op == Op::Param && !arguments.empty())
        facts[id] = arguments[node.index()];
      else if (node.op == Op::Call)
        facts[id] = followCall(function, id, facts, depth);
      else if (node.op == Op::Return && !function.operands(node).empty())
        result = facts[function.operands(node)[0]];
      else if (node.op == Op::Store && storeCounts[node.operand(0)] == 1)
        facts[node.operand(0)] = facts[node.operand(1)];
      else if (node.isAlias() || node.op == Op::Load)
        facts[id] = facts[node.operand(0)];
      else if (node.isLiteral() || node.info().computes() || node.op == Op::Cast ||
               node.op == Op::Powi)
        facts[id] = compute(function, id, facts);
    }
    return result;
  }

  // NOLINTNEXTLINE(misc-no-recursion)
  Fact followCall(const Function &caller, NodeId id, const Facts &facts, unsigned depth) {
    constexpr unsigned deepest = 3;
    const Node &call = caller.nodes[id];
    const Function &callee = module.functions[call.callee()];
    std::vector<Fact> arguments;
    for (const NodeId operand : caller.operands(call))
      arguments.push_back(facts[operand]);
    if (depth < deepest && callee.nodes.size() <= nodesLeft &&
        std::ranges::all_of(arguments, [](const Fact &each) { return each.value.has_value(); })) {
      nodesLeft -= callee.nodes.size();
      if (std::ranges::none_of(callee.nodes, &Node::isJump))
        if (const Fact result = follow(callee, arguments, depth + 1); result.value)
          return result;
    }
    if (!givesIntAsFloat[call.callee()])
      return {};
    return {std::nullopt, Culprit{caller.ranges[id], call.callee()}};
  }

  Fact compute(const Function &function, NodeId id, const Facts &facts) {
    const Node &node = function.nodes[id];
    const std::span operands = function.operands(node);
    std::array<Cell, 3> values{};
    bool isConstant = !isComplex(node.type) && !node.info().isExpanded();
    std::optional<Culprit> culprit;
    for (std::size_t i = 0; i < operands.size(); ++i) {
      const Fact &operand = facts[operands[i]];
      isConstant &= operand.value.has_value();
      values[i] = operand.value.value_or(Cell{});
      culprit = culprit ? culprit : operand.culprit;
    }
    Fact fact{isConstant ? fold(function, node, values, module.wraps) : std::nullopt, {}};
    if (needsLastDigits(node.op))
      warnOf(facts[operands[0]].culprit);
    else if (comparesFloats(node.op) && isConstant)
      warnOf(culprit);
    if (node.type != Type::Float)
      return fact;
    const bool keepsCulprit = node.op == Op::Add || node.op == Op::Sub || node.op == Op::Mul ||
                              node.op == Op::Neg || node.op == Op::Abs;
    if (keepsCulprit && culprit && isWhole(values[0].f) && isWhole(values[1].f))
      fact.culprit = culprit;
    else if (fact.value && rounds(function, id, values, fact.value->f))
      fact.culprit = {function.ranges[id]};
    return fact;
  }

  [[nodiscard]] bool rounds(const Function &function, NodeId id, std::span<const Cell> operands,
                            double result) const {
    const Node &node = function.nodes[id];
    if (convertsInt(function, node))
      return !fitsInFloat(operands[0].i);
    if (node.op != Op::Float)
      return roundsWholeOperands(node, operands[0].f, operands[1].f, result);
    if (std::fabs(result) < largestDense)
      return false;
    const std::string_view text = source.text(function.ranges[id]);
    return text.find_first_not_of("-0123456789") == std::string_view::npos &&
           text != formatWhole(result);
  }

  void warnOfConversion(const Function &function, NodeId cast, const Facts &facts, bool isResult) {
    const Fact &whole = facts[function.nodes[cast].operand(0)];
    if (whole.value && reported.insert(function.ranges[cast].begin).second)
      diagnostics.warn(function.ranges[cast], Diag::IntPassedAsFloat,
                       {whole.value->i, isResult ? "the result as '-> int', in postfix '-- int'"
                                                 : "the parameter with ':int'"});
  }

  void warnOf(const std::optional<Culprit> &culprit) {
    if (!culprit || !reported.insert(culprit->range.begin).second)
      return;
    if (culprit->callee == FunctionId::None)
      diagnostics.warn(culprit->range, Diag::LastDigitsLost);
    else
      diagnostics.warn(culprit->range, Diag::IntResultAsFloat,
                       {quote(module.names[module.functions[culprit->callee].name])});
  }

  const Module &module;
  const Source &source;
  DiagnosticList &diagnostics;
  IndexVector<FunctionId, bool> givesIntAsFloat;
  /// The budget for following calls: how many more nodes of callees may be visited.
  std::size_t nodesLeft = 10'000;
  /// The offsets in the source at which a warning has been given.
  std::set<std::uint32_t> reported;
};

} // namespace

void warnOfRoundedWholeNumbers(const Module &module, const Source &source,
                               DiagnosticList &diagnostics) {
  auto matters = [](const Node &node) {
    return needsLastDigits(node.op) || comparesFloats(node.op);
  };
  if (module.functions.size() > 1 || std::ranges::any_of(module.main().nodes, matters))
    Search(module, source, diagnostics).run();
}

} // namespace rpn
