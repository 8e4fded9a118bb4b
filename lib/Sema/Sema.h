// Names and types. Both parsers call these actions as they read, and each action checks its part
// and has a NodeBuilder append finished, typed nodes. No untyped form of the program ever exists.
#pragma once

#include "Basic/Diagnostics.h"
#include "IR/NodeBuilder.h"
#include "Sema/Collectives.h"
#include "Sema/Constants.h"
#include "Sema/Scopes.h"
#include "Sema/Surroundings.h"
#include "rpn/Options.h"

namespace rpn {

/// A finished expression. After an error its type is Invalid, and every action passes that on in
/// silence, so that one mistake gives one message.
struct Operand {
  SourceRange range{};
  NodeId node = NodeId::None;
  Type type = Type::Invalid;
  /// Comes straight from a comparison or from logic.
  bool isTruth = false;
  /// Stands on the postfix stack more than once, so that its node must stay as it is.
  bool isShared = false;
  /// Made of literals and named constants alone. It takes the precision of what it meets.
  bool isLiteral = false;

  [[nodiscard]] bool isValid() const { return type != Type::Invalid; }
};

/// The type in which two numbers meet: an int or a literal takes the other's precision, and
/// otherwise the wider one wins. It is complex if either is. An operand that is no number counts as
/// an int.
Type commonType(const Operand &a, const Operand &b);
/// Whether the number becomes one of that type unasked.
inline bool convertsTo(const Operand &value, Type type) {
  return commonType(value, {.type = type}) == type;
}

/// A name where the source mentions it.
struct Mention {
  NameId name;
  SourceRange range;
  /// In backticks, which makes it an ordinary name whatever it spells.
  bool isQuoted = false;
};

/// A conditional expression whose arms are being read.
struct Conditional {
  NodeId variable = NodeId::None;
  NodeId jump = NodeId::None;
  /// Converts the first arm, once the second has settled the type.
  NodeId cast = NodeId::None;
  Operand firstArm{};
};

class Sema {
public:
  Sema(const Source &source, const Options &options, const Surroundings &surroundings,
       DiagnosticList &diagnostics);

  /// Puts free names in their order and gives up the module.
  Module finish();

  NameId intern(std::string_view text) { return module.names.intern(text); }
  [[nodiscard]] std::string_view spelling(NameId name) const { return module.names[name]; }
  [[nodiscard]] std::string quoted(NameId name) const { return quote(spelling(name)); }

  /// What a type of the source means under the option of precision.
  [[nodiscard]] Type resolve(Type type) const;
  /// The type of a number that does not say otherwise.
  [[nodiscard]] Type floatType() const { return resolve(Type::Float); }

  // Nodes.
  Function &function() { return module.functions[current]; }
  /// For one more node of the current function. Past the limit on nodes, stops the parser.
  NodeBuilder build(SourceRange at) {
    if (function().nodes.size() >= roomInFunction) [[unlikely]]
      reportTooManyNodes(at);
    return NodeBuilder(function(), at);
  }
  /// The jump is still to be landed.
  NodeId branchIfFalse(const Operand &condition, SourceRange at);

  // Expressions.
  Operand literal(Value value, SourceRange at);
  /// As literal(), for a value whose type is settled.
  Operand constant(Value value, SourceRange at);
  Operand string(std::string_view text, SourceRange at);
  Operand apply(Builtin builtin, std::span<const Operand> arguments, SourceRange at);
  Operand call(FunctionId callee, std::span<const Operand> arguments, SourceRange at);
  Operand print(std::span<const Operand> arguments, SourceRange at);
  Operand newArray(std::span<const Operand> arguments, SourceRange at);
  Operand arrayLiteral(std::span<const Operand> elements, SourceRange at);
  Operand applyCollective(const Collective &which, std::span<const Operand> arguments,
                          SourceRange at);
  Operand length(const Operand &array, SourceRange at);
  Operand element(const Operand &array, const Operand &index, SourceRange at);
  void setElement(Node element, const Operand &value, SourceRange at);

  Conditional beginConditional(const Operand &condition, SourceRange at);
  void endFirstArm(Conditional &conditional, const Operand &value, SourceRange at);
  Operand endConditional(const Conditional &conditional, const Operand &value, SourceRange at);

  /// Each gives its argument, converted if need be, or Invalid after an error.
  Operand number(const Operand &value);
  Operand numberOrArray(const Operand &value) {
    return isArray(value.type) ? value : number(value);
  }
  /// `user` names what needs the type, for the message.
  Operand convert(const Operand &value, Type type, std::string_view user);
  /// The int 1 or 0.
  Operand truth(const Operand &value);
  bool checkArgumentCount(std::size_t given, std::size_t wanted, SourceRange at);

  // Names.
  Operand use(const Mention &mention);
  [[nodiscard]] const Binding *findBinding(NameId name) const { return scopes.find(name); }
  [[nodiscard]] FunctionId findFunction(NameId name) const;
  [[nodiscard]] std::size_t arityOf(FunctionId id) const {
    return module.functions[id].params.size();
  }
  [[nodiscard]] bool isParam(NameId name) const;
  /// Whether the top level has such a parameter so far, whatever is in scope.
  [[nodiscard]] bool isProgramParam(NameId name) const;
  [[nodiscard]] bool hasProgramParams() const { return !module.main().params.empty(); }
  void reportUnknownFunction(const Mention &mention);
  /// Adds a note if `mention` is a slip away from a name in scope or, with `callable`, a function.
  void suggest(const Mention &mention, bool callable);

  // Declarations.
  void declareProgramParam(Port param);
  void bind(const Mention &mention, const Operand &value, Binding::Kind kind = Binding::Kind::Let);
  void declareVariable(const Mention &mention, const Operand &value);
  /// Gives a name to a Var node that already exists.
  void nameVariable(const Mention &mention, NodeId variable);
  void assign(const Mention &mention, const Operand &value);
  /// Reports why `mention` cannot be assigned, if it cannot.
  bool checkAssignable(const Mention &mention);
  Operand load(NodeId variable, SourceRange at);
  void store(NodeId variable, const Operand &value, SourceRange at);

  void enterBlock();
  void leaveBlock(SourceRange at);
  /// Call before the initializer of a declaration, so that the block's BlockStart precedes it.
  void startDeclaration(SourceRange at);

  // Functions and results.
  /// Makes a function known before any body is read. A signature with errors accepts any call.
  FunctionId declareFunction(Function signature, bool isValid);
  /// Reports what is wrong with the declaration, when the parser comes to it.
  void checkSignature(FunctionId id);
  void enterFunction(FunctionId id);
  void leaveFunction();
  [[nodiscard]] bool inFunction() const { return current != FunctionId::Main; }
  void returnFromFunction(const std::optional<Operand> &value, SourceRange at);
  void declareOut(const Mention &mention, const Operand &value);
  [[nodiscard]] bool hasOuts() const { return !outs.empty(); }
  /// `value` is the program's result unless it has named ones.
  void returnFromProgram(const std::optional<Operand> &value, SourceRange at);

  // Sessions.
  [[nodiscard]] bool isInSession() const { return surroundings.earlier != nullptr; }
  /// Declares what earlier input has left, and gives the stack.
  std::vector<Operand> resumeSession();
  /// Makes the program's results the stack, without names, and then the top level's variables.
  void suspendSession(std::span<const Operand> stack, SourceRange at);

  const Surroundings &surroundings;

private:
  /// What a name means outside the stack of scopes.
  struct Global {
    FunctionId function = FunctionId::None;
    std::uint32_t param = UINT32_MAX;
    std::uint32_t out = UINT32_MAX;
  };

  void reportTooManyNodes(SourceRange at);
  Global &global(NameId name);
  /// The expression whose value is `node`.
  Operand result(NodeId node, SourceRange extent);
  void switchTo(FunctionId id);
  /// Reports the operand that no overload accepts.
  std::optional<Op> chooseOverload(Builtin builtin, std::span<const Operand> arguments,
                                   SourceRange at);
  /// Reports a literal that is too large for the type which it is given.
  void checkRange(Value literal, Type type, SourceRange at);
  void checkRange(const Operand &value, Type type);
  /// The value must convert to the type.
  NodeId cast(const Operand &value, Type type, SourceRange at);
  /// After convert(): if a real place has refused a complex value, says how to make it complex.
  void adviseComplex(const Operand &value, Type type, std::string_view remedy);
  /// The float type in which a row is carried out.
  [[nodiscard]] Type precisionFor(const OpInfo &row, std::span<const Operand> arguments) const;
  bool looksLikeBits(const Operand &value);
  bool isDisposableLiteral(const Operand &value);
  NodeId addOperation(Op op, std::span<const Operand> arguments, SourceRange at);
  std::optional<NodeId> applyToLiteral(Op op, std::span<const Operand> arguments, SourceRange at,
                                       SourceRange extent);
  Operand array(const Operand &value);
  /// Nothing unless it is one, and its elements convert to those of the type.
  std::optional<Operand> convertArrayLiteral(const Operand &value, Type type);
  Operand applyToArrays(const Collective &which, std::span<const Operand> arguments,
                        SourceRange at);
  Operand applyToRows(const Collective &which, std::span<const Operand> arguments, SourceRange at);
  Operand overRows(Op op, const Operand &value, SourceRange at);
  Operand deviationOverRows(const Operand &value, SourceRange at);
  FunctionId addArrayFunction(const Collective &which, std::span<const Operand> arguments,
                              Type type, SourceRange at);
  Operand useBinding(const Binding &binding, const Mention &mention);
  Operand useOuterBinding(const Binding &binding, const Mention &mention);
  Operand useFreeName(const Mention &mention);
  Operand useConstant(Value value, const Mention &mention);
  void warnOfConstantsLikeColumns();
  void declare(const Mention &mention, Binding::Kind kind, Type type, NodeId node);
  void declareOptionParams();
  void reportRedefinition(NameId name, SourceRange again, SourceRange first);
  void sortFreeParams();
  bool replaceEarlierFunction(Function &signature, bool isValid);

  const Source &source;
  const Options &options;
  DiagnosticList &diagnostics;
  Module module;
  FunctionId current = FunctionId::Main;
  std::vector<FunctionId> enclosingFunctions;
  /// The limit on nodes, less those of the other functions.
  std::uint64_t roomInFunction;

  Scopes scopes;
  /// For each open block, whether it has its BlockStart.
  std::vector<bool> blockStarted;
  IndexVector<NameId, Global> globals;
  IndexVector<FunctionId, bool> hasValidSignature;
  Constants constants;
  /// In a table's formula, the first use of each spelling of a named constant.
  std::vector<Mention> usedConstants;
  bool paramsAreDeclared = false;
  bool paramsAreUsed = false;
  std::vector<NodeId> outs;
};

} // namespace rpn
