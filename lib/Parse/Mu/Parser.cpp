// Parses muparser's language by operator precedence, on explicit stacks.
//
// A host's variable is read as a parameter as long as nothing can have changed it. From the first
// callback or store on, each mention loads it from the host's memory, and each assignment stores to
// it at once.
//
// If the formula has no callback and no conditional assignment, the timing of the stores cannot be
// observed. Each assigned variable is then a Var, whose final value is an extra result, so the
// formula stays a pure function that a kernel can run. The command line has no host, and always
// uses Vars. A Var must be declared ahead of every conditional, so a first pass over the tokens
// finds the assigned variables.
#include "Parse/Mu/Parser.h"

#include "Parse/Mu/Operations.h"

#include <set>

namespace rpn::muparser {
namespace {

using Kind = Token::Kind;

struct Assigned {
  SourceRange range;
  /// Whether the formula may read the variable's initial value, which must then be a parameter.
  bool needsValue = false;
  NodeId variable = NodeId::None;
};
using Assignments = std::map<std::string_view, Assigned>;

/// Returns the variables that become Vars: all that are assigned, or none if the host could observe
/// the stores. A formula is a list of items, split by separators. A variable's initial value counts
/// as dead only if an item starts by assigning it, and it has no other mention up to that item's
/// end.
Assignments findAssignments(const Source &source, Dialect &dialect) {
  Assignments found;
  const std::string_view text = source.text();
  bool mayAssign = false;
  for (std::size_t at = text.find('=', 1); at < text.size(); at = text.find('=', at + 1))
    mayAssign |= text.substr(at - 1, 1).find_first_of("<>!=") != 0 && text.substr(at + 1, 1) != "=";
  if (!mayAssign)
    return found;
  std::set<std::string_view> mentioned;
  std::string_view itemTarget;
  Lexer lexer(source, dialect);
  try {
    std::size_t depth = 0;
    std::size_t inItem = 0;
    bool itemHasConditional = false;
    for (Token last, token; token.kind != Kind::End; last = token, ++inItem) {
      token = lexer.next();
      itemHasConditional |= token.kind == Kind::Question;
      if (!dialect.isForCommandLine &&
          (token.callable.callback || (token.kind == Kind::Assign && itemHasConditional)))
        return {};
      const std::string_view name = last.callable.name;
      if (token.kind == Kind::Assign &&
          found.try_emplace(name, Assigned{last.range, inItem != 1 || mentioned.contains(name)})
              .second &&
          inItem == 1)
        itemTarget = name;
      else if (last.kind == Kind::Variable && name == itemTarget)
        found[name].needsValue = true;
      if (last.kind == Kind::Variable)
        mentioned.insert(name);
      depth += token.kind == Kind::Open ? 1 : 0;
      depth -= token.kind == Kind::Close ? 1 : 0;
      if (token.kind == Kind::Separator && depth == 0) {
        inItem = SIZE_MAX;
        itemTarget = {};
        itemHasConditional = false;
      }
    }
  } catch (const Refusal &) {
    return found; // The second pass meets this mistake, or an earlier one.
  }
  return found;
}

class Parser {
public:
  Parser(const Source &source, Dialect &dialect, Sema &sema)
      : dialect(dialect), sema(sema), assignments(findAssignments(source, dialect)),
        lexer(source, dialect), operations(sema, dialect) {}

  void run() {
    declareVariables();
    terms.reserve(16);
    pending.reserve(16);
    while (token.kind != Kind::End) {
      const Token last = std::exchange(token, lexer.next());
      if (last.kind == Kind::Variable && token.kind != Kind::Assign)
        terms.push_back({valueOf(last)});
      if (last.kind >= Kind::Start && token.kind >= Kind::Separator && token.kind <= Kind::Colon) {
        lacksValue = lacksValue.value_or(token);
        terms.push_back(operations.number(0, token.range));
      }
      read(last);
    }
    if (lacksValue)
      refuse(lacksValue->kind == Kind::Separator ? Fault::UnexpectedSeparator
                                                 : Fault::UnexpectedConditional,
             static_cast<int>(lacksValue->range.begin), *lacksValue, {}, "a value");
    giveResults();
  }

private:
  /// An operator that waits for its last operand, or a bracket that waits to be closed.
  struct Pending {
    Token token;
    /// The number of arguments so far, including the one being read.
    std::size_t count = 1;
    Conditional conditional{};

    [[nodiscard]] bool isOperator() const { return token.kind >= Kind::Assign; }
    [[nodiscard]] bool isIf() const {
      return token.kind == Kind::Function && token.callable.builtin == "if";
    }
  };

  [[noreturn]] static void refuse(Fault fault, int position, const Token &culprit,
                                  std::string_view shown = {}, std::string wanted = {}) {
    throw Refusal{{fault, position, std::string(shown), culprit.range.begin},
                  culprit.range,
                  std::move(wanted)};
  }
  /// Refuses a fault that muparser detects only after lexing the whole formula. The remaining
  /// tokens are lexed first, so that an error among them takes priority, as it does in muparser.
  [[noreturn]] void refuseLate(Fault fault, const Token &culprit, std::string_view shown = {}) {
    while (token.kind != Kind::End)
      token = lexer.next();
    refuse(fault, -1, culprit, shown);
  }

  Operand param(std::string_view name, SourceRange at) {
    return operations.asFloat(sema.use({sema.intern(name), at, true}));
  }
  void declareVariables() {
    for (auto &[name, assigned] : assignments) {
      assigned.variable = sema.build(assigned.range).variable(sema.floatType(), sema.intern(name));
      if (assigned.needsValue)
        sema.store(assigned.variable, param(name, assigned.range), assigned.range);
    }
  }
  Operand valueOf(const Token &variable) {
    const auto found = assignments.find(variable.callable.name);
    if (found != assignments.end())
      return sema.load(found->second.variable, variable.range);
    return operations.mayHaveChangedVariables()
               ? operations.load(variable.callable.name, variable.range)
               : param(variable.callable.name, variable.range);
  }
  [[nodiscard]] std::string_view spelling(SourceRange range) const {
    return dialect.formula.substr(range.begin, range.end - range.begin);
  }
  /// Takes a number off the stack.
  Operand pop() {
    if (terms.back().isString())
      refuse(Fault::UnexpectedString, lexer.position(), token);
    const Operand top = terms.back().operand;
    terms.pop_back();
    return top;
  }

  void read(const Token &last) {
    switch (token.kind) {
    case Kind::Number: return terms.push_back(operations.number(token.number, token.range));
    case Kind::String:
      if (pending.empty())
        refuse(Fault::StringResult, lexer.position(), token, spelling(token.range));
      return terms.push_back(
          {operations.number(0, token.range).operand, NodeId::None, spelling(token.range)});
    case Kind::Variable: return dialect.noteVariable(spelling(token.range));
    case Kind::Postfix: return apply(token, 1);
    case Kind::Open:
      if (last.kind == Kind::Function)
        return;
      [[fallthrough]];
    case Kind::Function:
    case Kind::Prefix: return pending.push_back({token});
    case Kind::Assign:
      if (!pending.empty() && pending.back().isOperator())
        refuseLate(Fault::UnexpectedOperator, Token(token), "=");
      token.callable.name = last.callable.name;
      return pending.push_back({token});
    case Kind::Binary: reduceBefore(token.callable); return pending.push_back({token});
    case Kind::Question:
      reduceBefore({});
      return pending.push_back({token, 1, sema.beginConditional(pop(), token.range)});
    case Kind::Colon: return readColon();
    case Kind::Separator: return readSeparator();
    case Kind::Close: return readClose(last.kind == Kind::Open);
    case Kind::End:
      reduceAll();
      if (!pending.empty())
        refuseLate(Fault::MissingElse, pending.back().token);
      return;
    case Kind::Start: return;
    }
  }

  void readColon() {
    reduceAll();
    if (pending.empty() || pending.back().token.kind != Kind::Question) {
      const bool isInList = (pending.empty() ? terms.size() : pending.back().count) > 1;
      const Token colon = token;
      // With a '?' further out, muparser notices only at the end of the arm.
      const bool isLate = !isInList && std::ranges::any_of(pending, [](const Pending &each) {
        return each.token.kind == Kind::Question;
      });
      for (int depth = 0; isLate && depth >= 0 && token.kind != Kind::End &&
                          (depth > 0 || token.kind != Kind::Separator);) {
        token = lexer.next();
        depth += token.kind == Kind::Open ? 1 : token.kind == Kind::Close ? -1 : 0;
      }
      refuse(isInList ? Fault::UnexpectedSeparator : Fault::MisplacedColon, lexer.position(),
             colon);
    }
    sema.endFirstArm(pending.back().conditional, operations.asFloat(pop()), token.range);
    pending.back().token = token;
  }

  void readSeparator() {
    reduceAll();
    if (pending.empty())
      return;
    Pending &bracket = pending.back();
    if (bracket.token.kind == Kind::Question)
      refuse(Fault::UnexpectedSeparator, lexer.position(), token, {}, "':'");
    if (bracket.isIf() && bracket.count == 1)
      bracket.conditional = sema.beginConditional(pop(), bracket.token.range);
    else if (bracket.isIf() && bracket.count == 2)
      sema.endFirstArm(bracket.conditional, operations.asFloat(pop()), token.range);
    ++bracket.count;
  }

  void readClose(bool isEmpty) {
    reduceAll();
    const Pending bracket = pending.back();
    pending.pop_back();
    if (bracket.token.kind == Kind::Question)
      refuseLate(Fault::MissingElse, bracket.token);
    if (bracket.token.kind == Kind::Open && bracket.count > 1)
      refuse(Fault::ListInParentheses, lexer.position(), bracket.token);
    if (bracket.token.kind == Kind::Open)
      return;
    const std::size_t count = isEmpty ? 0 : bracket.count;
    checkCall(bracket.token, count);
    bracket.isIf() ? endConditional(bracket) : apply(bracket.token, count);
  }

  void checkCall(const Token &function, std::size_t count) {
    const Callable &callable = function.callable;
    if (callable.arity == Callable::anyArity && count == 0)
      refuse(Fault::TooFewArguments, lexer.position(), function, callable.name,
             "one or more arguments");
    const auto arity = static_cast<std::size_t>(callable.arity);
    const bool isLongForm =
        dialect.isForCommandLine && count == arity + 1 && findLongForm(callable.name);
    if (callable.arity != Callable::anyArity && count != arity && !isLongForm)
      refuse(count < arity ? Fault::TooFewArguments : Fault::TooManyArguments, lexer.position() - 1,
             function, callable.name, countOf(arity, "argument"));
  }

  /// Applies the operators that bind at least as tightly as `next`.
  void reduceBefore(const Callable &next) {
    while (!pending.empty() && pending.back().isOperator()) {
      const Token &top = pending.back().token;
      const bool isAlike = top.kind == Kind::Binary && !top.callable.callback == !next.callback;
      if (top.callable.precedence < next.precedence + (next.groupsRight && isAlike ? 1 : 0))
        return;
      reduceTop();
    }
  }

  /// Applies all pending operators, up to the innermost bracket or '?'.
  void reduceAll() {
    while (!pending.empty() &&
           (pending.back().isOperator() || pending.back().token.kind == Kind::Colon))
      reduceTop();
  }

  void reduceTop() {
    const Pending &top = pending.back();
    if (top.token.kind == Kind::Colon)
      endConditional(top);
    else if (top.token.kind == Kind::Assign)
      assign(top.token);
    else
      apply(top.token, top.token.kind == Kind::Binary ? 2 : 1);
    pending.pop_back();
  }

  /// A string may only be the first argument of a function that asks for one.
  void checkStrings(const Token &operation, std::span<const Term> arguments) const {
    const Callable &callable = operation.callable;
    if (callable.takesString && !arguments[0].isString())
      refuse(Fault::StringExpected, lexer.position(), operation, callable.name);
    const bool isBuiltinOperator =
        operation.kind == Kind::Assign || (operation.kind == Kind::Binary && !callable.callback);
    if (std::ranges::any_of(arguments.subspan(callable.takesString ? 1 : 0), &Term::isString))
      refuse(isBuiltinOperator ? Fault::StringOperand : Fault::NumberExpected, lexer.position(),
             operation, spelling(operation.range));
  }

  void apply(const Token &operation, std::size_t count) {
    checkStrings(operation, std::span(terms).last(count));
    const Term value =
        operations.apply(operation.callable, std::span(terms).last(count), operation.range);
    terms.resize(terms.size() - count);
    terms.push_back(value);
  }

  void endConditional(const Pending &entry) {
    terms.push_back(
        {sema.endConditional(entry.conditional, operations.asFloat(pop()), entry.token.range)});
  }

  void assign(const Token &assignment) {
    checkStrings(assignment, std::span(terms).last(1));
    Operand value = operations.asFloat(pop());
    value.isShared = true;
    if (const auto found = assignments.find(assignment.callable.name); found != assignments.end())
      sema.store(found->second.variable, value, assignment.range);
    else
      operations.store(assignment.callable.name, value, assignment.range);
    if (pending.size() == 1)
      targets[terms.size()] = assignment.callable.name;
    terms.push_back({value});
  }

  /// On the command line, a result that is an assignment is named after its variable, unless two
  /// results could then have the same name. Other results are numbered.
  [[nodiscard]] std::string nameOfResult(std::size_t position) const {
    const auto found = targets.find(position);
    auto isSame = [&](const auto &other) { return other.second == found->second; };
    if (dialect.isForCommandLine && found != targets.end() &&
        !found->second.starts_with("result") && std::ranges::count_if(targets, isSame) == 1)
      return std::string(found->second);
    return (dialect.isForCommandLine ? "result" : "result ") + std::to_string(position + 1);
  }

  void giveResults() {
    if (std::ranges::any_of(terms, &Term::isString))
      refuse(Fault::StringResult, -1, token);
    if (terms.size() == 1 && (assignments.empty() || dialect.isForCommandLine))
      return sema.returnFromProgram(operations.asFloat(pop()), token.range);
    for (std::size_t i = 0; i < terms.size(); ++i)
      sema.declareOut({sema.intern(nameOfResult(i)), terms[i].operand.range},
                      operations.asFloat(terms[i].operand));
    for (const auto &[name, assigned] : assignments) {
      if (dialect.isForCommandLine)
        break;
      sema.declareOut({sema.intern(name), assigned.range},
                      sema.load(assigned.variable, assigned.range));
      dialect.assignedVariables.emplace_back(name);
    }
    sema.returnFromProgram(std::nullopt, token.range);
  }

  Dialect &dialect;
  Sema &sema;
  Assignments assignments;
  Lexer lexer;
  Operations operations;
  Token token;
  /// The first '?', ':' or separator that the lexer has let pass where a value was due.
  std::optional<Token> lacksValue;
  std::vector<Term> terms;
  std::vector<Pending> pending;
  /// The assigned variable of each result that is an assignment, keyed by the result's position.
  std::map<std::size_t, std::string_view> targets;
};

} // namespace

void readFormula(const Source &source, Dialect &dialect, Sema &sema) {
  dialect.formula = source.text();
  Parser(source, dialect, sema).run();
}

} // namespace rpn::muparser
