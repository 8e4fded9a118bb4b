#include "Parse/PostfixControl.h"

namespace rpn {

using Kind = Word::Kind;

PostfixControl::PostfixControl(FunctionId body, Sema &sema, PostfixStack &stack,
                               Predeclarations &predeclared, DiagnosticList &diagnostics)
    : body(body), sema(sema), stack(stack), predeclared(predeclared), diagnostics(diagnostics) {
  const auto known = predeclared.variables.find(body);
  if (known == predeclared.variables.end())
    return;
  for (const auto &[spelling, variable] : known->second) {
    const Mention name{sema.intern(spelling), variable.range, true};
    if (variable.isParam)
      sema.declareVariable(name, sema.use(name));
    else
      hoisted[name.name] = sema.build(name.range).variable(variable.type, name.name);
  }
}

void PostfixControl::assign(const Mention &name, const Operand &value) {
  const Binding *binding = sema.findBinding(name.name);
  const bool isOwn = binding && binding->owner == body;
  // In the calculator, `to` outside any construct starts the variable afresh, with any type.
  const bool redefines = sema.isInSession() && body == FunctionId::Main && !isNested();
  if (redefines) {
    isSet.erase(name.name);
    return sema.declareVariable(name, value);
  }
  if (isOwn && binding->kind != Binding::Kind::Param) {
    if (sema.checkAssignable(name))
      sema.assign(name, value);
    markSet(name.name);
    return;
  }
  const bool isParam = sema.isParam(name.name);
  const Type type = !isParam ? value.type : isOwn ? binding->type : sema.floatType();
  if (!isNumber(type)) {
    sema.bind(name, value);
    return;
  }
  const auto early = hoisted.find(name.name);
  const bool isDeclared =
      early != hoisted.end() && sema.function().nodes[early->second].type == type;
  if (isNested() && !isDeclared) {
    predeclared.variables[body][std::string(sema.spelling(name.name))] = {type, isParam,
                                                                          name.range};
    predeclared.hasChanged = true;
  }
  sema.nameVariable(name,
                    isDeclared ? early->second : sema.build(name.range).variable(type, name.name));
  sema.assign(name, value);
  if (isNested() && !isParam) {
    isSet[name.name] = false;
    markSet(name.name);
  }
}

void PostfixControl::markSet(NameId name) {
  if (const auto state = isSet.find(name); state != isSet.end() && !state->second) {
    state->second = true;
    newlySet.push_back(name);
  }
}

std::vector<NameId> PostfixControl::forgetSetSince(std::size_t from) {
  std::vector<NameId> names(newlySet.begin() + static_cast<std::ptrdiff_t>(from), newlySet.end());
  newlySet.resize(from);
  for (const NameId name : names)
    isSet[name] = false;
  std::ranges::sort(names);
  return names;
}

void PostfixControl::checkIsSet(const Mention &name) {
  const auto state = isSet.find(name.name);
  if (state == isSet.end() || state->second)
    return;
  diagnostics.report(name.range, Diag::MaybeUnset, {sema.quoted(name.name)});
  diagnostics.report(sema.findBinding(name.name)->range, Diag::DeclaredHere,
                     {sema.quoted(name.name)});
  isSet.erase(state);
}

PostfixControl::Junction PostfixControl::openJunction(SourceRange at) {
  Junction junction{predeclared.nextJunction++, {}};
  if (junction.index == predeclared.junctions.size())
    predeclared.junctions.emplace_back();
  for (const Type type : predeclared.junctions[junction.index])
    junction.variables.push_back(sema.build(at).variable(type));
  return junction;
}

void PostfixControl::store(const Junction &junction, SourceRange at) {
  const auto values = stack.top(std::min(junction.variables.size(), stack.depth()));
  for (std::size_t i = 0; i < values.size(); ++i) {
    // Skip a value that is too wide for its variable. The next reading will have a wider variable.
    if (convertsTo(values[i], sema.function().nodes[junction.variables[i]].type))
      sema.store(junction.variables[i], values[i], at);
  }
}

/// Records the types that cross `junction`, where two stacks of equal depth join. Each entry takes
/// the common type of its two values.
void PostfixControl::mergeTypes(Junction &junction, const PostfixStack::Snapshot &first,
                                const PostfixStack::Snapshot &second, SourceRange at) {
  std::vector<Type> types;
  for (std::size_t i = stack.floor(); i < first.depth(); ++i)
    types.push_back(commonType(stack.at(first, i), stack.at(second, i)));
  std::vector<Type> &known = predeclared.junctions[junction.index];
  for (std::size_t i = 0; i < known.size() && known.size() == types.size(); ++i)
    types[i] = commonType({.type = known[i]}, {.type = types[i]});
  if (types == known)
    return;
  known = types;
  predeclared.hasChanged = true;
  // This reading will be thrown away; it only needs the right types to go on with.
  junction.variables.clear();
  for (const Type type : types)
    junction.variables.push_back(sema.build(at).variable(type));
}

/// Ends the innermost construct, with the stack rewound, and pushes what `junction` carries.
void PostfixControl::leave(const Junction &junction, SourceRange at) {
  const std::size_t reached = stack.depth() - stack.floor();
  stack.unmark();
  stack.drop(reached);
  for (const NodeId variable : junction.variables)
    stack.push(sema.load(variable, open.back().range.joinedWith(at)));
  open.pop_back();
}

bool PostfixControl::expectLastWord(const Word &word, Kind lastWord, std::string_view opener) {
  if (isNested() && open.back().lastWord == lastWord)
    return true;
  diagnostics.report(word.range, Diag::MisplacedControl, {quote(word.text), opener});
  diagnostics.stop();
  return false;
}

void PostfixControl::reportDepths(SourceRange at, Diag diag, std::size_t first,
                                  std::size_t second) {
  diagnostics.report(at, diag, {countOf(first, "value"), countOf(second, "value")});
  diagnostics.report(open.back().range, Diag::OpenedHere,
                     {diag == Diag::UnequalArms ? "'if'" : "'begin'"});
  diagnostics.stop();
}

bool PostfixControl::checkClosed() {
  if (!isNested())
    return true;
  const Kind lastWord = open.back().lastWord;
  const bool isIf = lastWord == Kind::If || lastWord == Kind::Else;
  const char *opener = isIf ? "'if'" : "'begin'";
  const char *closer = isIf                      ? "'then'"
                       : lastWord == Kind::While ? "'repeat'"
                                                 : "'until' or 'repeat'";
  // A function has ended at its ';', so no further text could close the construct.
  if (body == FunctionId::Main)
    diagnostics.reportUnclosed(open.back().range, Diag::UnclosedControl, {opener, closer});
  else
    diagnostics.report(open.back().range, Diag::UnclosedControl, {opener, closer});
  return false;
}

void PostfixControl::read(const Word &word) {
  const SourceRange at = word.range;
  if (word.kind == Kind::If) {
    readIf(at);
  } else if (word.kind == Kind::Begin) {
    readBegin(at);
  } else if (word.kind == Kind::Else) {
    if (expectLastWord(word, Kind::If, "an 'if'"))
      readElse(at);
  } else if (word.kind == Kind::Then) {
    if ((isNested() && open.back().lastWord == Kind::Else) ||
        expectLastWord(word, Kind::If, "an 'if'"))
      readThen(at);
  } else if (word.kind == Kind::Repeat) {
    if (expectLastWord(word, Kind::While, "'begin' and 'while'"))
      readLoopEnd(word);
  } else if (expectLastWord(word, Kind::Begin, "a 'begin'")) {
    word.kind == Kind::While ? readWhile(at) : readLoopEnd(word);
  }
}

void PostfixControl::readIf(SourceRange at) {
  const Operand condition = stack.pop();
  Construct construct{Kind::If, at, stack.depth(), openJunction(at)};
  construct.jump = sema.branchIfFalse(condition, at);
  construct.setFrom = newlySet.size();
  open.push_back(std::move(construct));
  stack.mark();
}

void PostfixControl::readElse(SourceRange at) {
  Construct &construct = open.back();
  construct.lastWord = Kind::Else;
  store(construct.junction, at);
  sema.function().land(std::exchange(construct.jump, sema.build(at).jump()));
  construct.midway = stack.snapshot();
  construct.setByFirstArm = forgetSetSince(construct.setFrom);
  stack.rewind();
}

void PostfixControl::readThen(SourceRange at) {
  Construct &construct = open.back();
  if (construct.lastWord == Kind::If && stack.depth() == construct.depth &&
      stack.floor() == construct.depth) {
    construct.midway = stack.snapshot();
    forgetSetSince(construct.setFrom);
  } else if (construct.lastWord == Kind::If) {
    readElse(at);
  }
  if (construct.midway.depth() != stack.depth())
    return reportDepths(at, Diag::UnequalArms, construct.midway.depth(), stack.depth());
  store(construct.junction, at);
  sema.function().land(construct.jump);
  for (const NameId name : forgetSetSince(construct.setFrom))
    if (std::ranges::binary_search(construct.setByFirstArm, name))
      markSet(name);
  const PostfixStack::Snapshot secondArm = stack.snapshot();
  stack.rewind();
  mergeTypes(construct.junction, construct.midway, secondArm, at);
  leave(construct.junction, at);
}

void PostfixControl::readBegin(SourceRange at) {
  Construct loop{Kind::Begin, at, stack.depth(), openJunction(at)};
  loop.exit = openJunction(at);
  store(loop.junction, at);
  loop.header = sema.function().nodes.nextId();
  const std::size_t carried = std::min(loop.junction.variables.size(), stack.depth());
  // The loads below replace the incoming values, so mergeTypes() will not see their types.
  std::vector<Type> &known = predeclared.junctions[loop.junction.index];
  for (std::size_t i = 0; i < carried; ++i) {
    if (const Type type = commonType(stack.top(carried)[i], {.type = known[i]}); type != known[i]) {
      known[i] = sema.function().nodes[loop.junction.variables[i]].type = type;
      predeclared.hasChanged = true;
    }
  }
  const std::vector<Operand> entries(stack.top(carried).begin(), stack.top(carried).end());
  stack.drop(carried);
  for (std::size_t i = 0; i < carried; ++i)
    stack.push(sema.load(loop.junction.variables[i], entries[i].range.joinedWith(at)));
  open.push_back(std::move(loop));
  stack.mark();
}

void PostfixControl::readWhile(SourceRange at) {
  Construct &loop = open.back();
  loop.lastWord = Kind::While;
  const Operand condition = stack.pop();
  store(loop.exit, at);
  loop.jump = sema.branchIfFalse(condition, at);
  loop.midway = stack.snapshot();
  loop.setFrom = newlySet.size();
}

void PostfixControl::readLoopEnd(const Word &word) {
  Construct &loop = open.back();
  const SourceRange at = word.range;
  const bool isUntil = word.kind == Kind::Until;
  const Operand condition = isUntil ? stack.pop() : Operand();
  if (stack.depth() != loop.depth)
    return reportDepths(at, Diag::UnbalancedLoop, loop.depth, stack.depth());
  store(loop.junction, at);
  if (isUntil)
    loop.jump = sema.branchIfFalse(sema.apply(builtin<Op::Not>, {&condition, 1}, at), at);
  else
    forgetSetSince(loop.setFrom);
  sema.build(loop.range).closeLoop(loop.header);
  sema.function().land(loop.jump);

  const PostfixStack::Snapshot end = stack.snapshot();
  stack.rewind();
  mergeTypes(loop.junction, end, {stack.depth(), {}}, at);
  if (!isUntil)
    mergeTypes(loop.exit, loop.midway, loop.midway, at);
  leave(isUntil ? loop.junction : loop.exit, at);
}

} // namespace rpn
