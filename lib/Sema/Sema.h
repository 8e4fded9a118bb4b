// Name resolution and type checking. The parsers call the methods of Sema, its *actions*, as they
// read. Each action checks one construct and appends its finished, typed nodes through a
// NodeBuilder. No untyped form of the program ever exists.
#pragma once

#include "Basic/Diagnostics.h"
#include "IR/NodeBuilder.h"
#include "Sema/Collectives.h"
#include "Sema/Constants.h"
#include "Sema/Scopes.h"
#include "Sema/Surroundings.h"
#include "rpn/Options.h"

namespace rpn {

/// An expression whose nodes have been appended. After an error its type is Invalid, which every
/// action propagates without a further report, so that one mistake gives one message.
struct Operand {
  SourceRange range{};
  NodeId node = NodeId::None;
  Type type = Type::Invalid;
  /// Whether the value comes straight from a comparison or a logical operator, and so is 0 or 1.
  bool isTruth = false;
  /// Whether the node may have other uses, as after a postfix `dup`, and so must not be removed.
  bool isShared = false;
  /// Whether the expression is made of literals and named constants alone. If so, it takes the
  /// precision of the operand that it is combined with.
  bool isLiteral = false;

  [[nodiscard]] bool isValid() const { return type != Type::Invalid; }
};

/// The type to which two operands are converted when they are combined. An int or a literal takes
/// the other operand's precision; otherwise the wider precision wins. The type is complex if either
/// operand is. An operand that is not a number counts as an int.
Type commonType(const Operand &a, const Operand &b);
/// Whether `value` converts to `type` implicitly.
inline bool convertsTo(const Operand &value, Type type) {
  return commonType(value, {.type = type}) == type;
}

/// An occurrence of a name in the source.
struct Mention {
  NameId name;
  SourceRange range;
  /// Whether the name is in backticks, which make it an ordinary name whatever it spells.
  bool isQuoted = false;
};

/// A conditional expression whose arms are being read.
struct Conditional {
  NodeId variable = NodeId::None;
  NodeId jump = NodeId::None;
  /// The Cast of the first arm's value. Its type is filled in once the second arm is known.
  NodeId cast = NodeId::None;
  Operand firstArm{};
};

class Sema {
public:
  Sema(const Source &source, const Options &options, const Surroundings &surroundings,
       DiagnosticList &diagnostics);

  /// Hands over the module. Parameters that come from free names are first sorted by name.
  Module finish();

  NameId intern(std::string_view text) { return module.names.intern(text); }
  [[nodiscard]] std::string_view spelling(NameId name) const { return module.names[name]; }
  [[nodiscard]] std::string quoted(NameId name) const { return quote(spelling(name)); }

  /// The type that `type`, as written in the source, stands for under Options::precision.
  [[nodiscard]] Type resolve(Type type) const;
  /// The default float type under Options::precision.
  [[nodiscard]] Type floatType() const { return resolve(Type::Float); }

  // Nodes.
  Function &function() { return module.functions[current]; }
  /// A builder for the next node of the current function. If the limit on nodes has been reached,
  /// reports that and stops the parser.
  NodeBuilder build(SourceRange at) {
    if (function().nodes.size() >= roomInFunction) [[unlikely]]
      reportTooManyNodes(at);
    return NodeBuilder(function(), at);
  }
  /// Appends a BrFalse, whose target the caller must set with land().
  NodeId branchIfFalse(const Operand &condition, SourceRange at);

  // Expressions.
  Operand literal(Value value, SourceRange at);
  /// Like literal(), but the value keeps its type, whatever the precision or the other operand.
  Operand constant(Value value, SourceRange at);
  Operand string(std::string_view text, SourceRange at);
  Operand apply(Builtin builtin, std::span<const Operand> arguments, SourceRange at);
  /// Like apply(), but takes the long form of the built-in named at `at` if the arguments fit that.
  Operand callBuiltin(Builtin builtin, std::span<const Operand> arguments, SourceRange at);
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

  /// These checks and conversions each return their argument, converted if need be, or an Invalid
  /// operand after an error.
  Operand number(const Operand &value);
  Operand numberOrArray(const Operand &value) {
    return isArray(value.type) ? value : number(value);
  }
  /// `user` describes what needs the type, such as "an index", for the error message.
  Operand convert(const Operand &value, Type type, std::string_view user);
  /// Converts a number to its truth value, the int 1 or 0.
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
  /// Whether the top level has a parameter of this name so far, even if a binding shadows it.
  [[nodiscard]] bool isProgramParam(NameId name) const;
  [[nodiscard]] bool hasProgramParams() const { return !module.main().params.empty(); }
  void reportUnknownFunction(const Mention &mention);
  /// Adds a "did you mean" note if `mention` is spelled almost like a name in scope or a named
  /// constant. With `callable`, the candidates are functions instead.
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
  /// Declares a function, so that calls may precede its body. If the signature had errors
  /// (`isValid` is false), calls of it are not checked.
  FunctionId declareFunction(Function signature, bool isValid);
  /// Reports errors in the function's declaration. Called when the parser reaches the declaration.
  void checkSignature(FunctionId id);
  void enterFunction(FunctionId id);
  void leaveFunction();
  [[nodiscard]] bool inFunction() const { return current != FunctionId::Main; }
  void returnFromFunction(const std::optional<Operand> &value, SourceRange at);
  void declareOut(const Mention &mention, const Operand &value);
  [[nodiscard]] bool hasOuts() const { return !outs.empty(); }
  /// Ends the top level. `value` becomes the program's result, unless `out` has declared results.
  void returnFromProgram(const std::optional<Operand> &value, SourceRange at);

  // Calculator sessions.
  [[nodiscard]] bool isInSession() const { return surroundings.earlier != nullptr; }
  /// Declares the variables that earlier input has left, and returns the calculator's stack.
  std::vector<Operand> resumeSession();
  /// Ends the top level so that it returns the session's state: first the entries of `stack`, as
  /// unnamed results, and then the top level's variables that hold numbers.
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
  /// The first overload that accepts all the arguments. If there is none, reports the argument that
  /// the last overload refuses.
  std::optional<Op> chooseOverload(Builtin builtin, std::span<const Operand> arguments,
                                   SourceRange at);
  /// Reports a literal that is too large for `type`.
  void checkRange(Value literal, Type type, SourceRange at);
  void checkRange(const Operand &value, Type type);
  /// Appends a Cast. The caller has checked that the value converts to `type`.
  NodeId cast(const Operand &value, Type type, SourceRange at);
  /// Call after convert(). If that has refused a complex value because `type` is real, adds
  /// `remedy` as a note on how to make the destination complex.
  void adviseComplex(const Operand &value, Type type, std::string_view remedy);
  /// The float type in which the operation `entry` is computed for these arguments.
  [[nodiscard]] Type precisionFor(const OpInfo &entry, std::span<const Operand> arguments) const;
  bool looksLikeBits(const Operand &value);
  bool isDisposableLiteral(const Operand &value);
  NodeId addOperation(Op op, std::span<const Operand> arguments, SourceRange at);
  std::optional<NodeId> applyToLiteral(Op op, std::span<const Operand> arguments, SourceRange at,
                                       SourceRange extent);
  Operand array(const Operand &value);
  /// Rebuilds an array literal with the array type `type`. Returns nothing if `value` is not an
  /// array literal, or its elements do not convert implicitly.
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
  /// How many nodes the current function may have: the limit, less the nodes of other functions.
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
