#include "Parse/InfixExpression.h"

#include "rpn/detail/Rules.h"

namespace rpn {

using Precedence = ExpressionParser::Precedence;

std::optional<Operand> ExpressionParser::parse() {
  operands.clear();
  pending.clear();
  conditionals.clear();
  operands.reserve(16);
  pending.reserve(16);
  Expecting state = Expecting::Operand;
  while (state == Expecting::Operand || state == Expecting::Operator)
    state = state == Expecting::Operand ? readOperand() : readOperator();
  if (state == Expecting::Failed)
    return std::nullopt;
  return operands.back();
}

Operand ExpressionParser::pop() {
  const Operand top = operands.back();
  operands.pop_back();
  return top;
}

ExpressionParser::Expecting ExpressionParser::open(Pending entry) {
  pending.push_back(entry);
  lexer.advance();
  return Expecting::Operand;
}

ExpressionParser::Expecting ExpressionParser::openCall(Pending call) {
  open(call);
  if (!lexer.is(Token::RightParen))
    return Expecting::Operand;
  endCall();
  lexer.advance();
  return Expecting::Operator;
}

ExpressionParser::Expecting ExpressionParser::readOperand() {
  using enum Pending::Kind;
  const SourceRange at = lexer.range();
  switch (lexer.token()) {
  case Token::Minus: return open({Prefix, Precedence::Sign, at, builtin<Op::Neg>});
  case Token::Plus: return open({Plus, Precedence::Sign, at});
  case Token::Bang: return open({Prefix, Precedence::Sign, at, builtin<Op::Not>});
  case Token::Tilde: return open({Prefix, Precedence::Sign, at, builtin<Op::BitNot>});
  case Token::Not: return open({Prefix, Precedence::Not, at, builtin<Op::Not>});
  case Token::LeftParen: return open({Paren, Precedence::Bracket, at});
  case Token::LeftBracket:
    open({List, Precedence::Bracket, at});
    if (!lexer.is(Token::RightBracket))
      return Expecting::Operand;
    endCall();
    break;
  case Token::Number: operands.push_back(sema.literal(lexer.current().number, at)); break;
  case Token::String: operands.push_back(sema.string(unescape(lexer.current().text), at)); break;
  case Token::If:
    if (!lexer.isFollowedBy('(')) {
      lexer.reportExpected("a value");
      return Expecting::Failed;
    }
    lexer.advance();
    return openCall({CallWhere, Precedence::Bracket, at});
  case Token::Name: {
    const Mention name = mentionOf(lexer.current(), sema);
    lexer.advance();
    if (!lexer.is(Token::LeftParen)) {
      operands.push_back(sema.use(name));
      return Expecting::Operator;
    }
    return openCall(resolveCall(name));
  }
  default: lexer.reportExpected("a value"); return Expecting::Failed;
  }
  lexer.advance();
  return Expecting::Operator;
}

ExpressionParser::Expecting ExpressionParser::readOperator() {
  using enum Precedence;
  if (lexer.followsComment() && operands.back().type != Type::Void) [[unlikely]]
    comments.checkAfterOperand(lexer.previousRange().end);
  switch (lexer.token()) {
  case Token::Or: return readLogical(Pending::Kind::Or, Or);
  case Token::And: return readLogical(Pending::Kind::And, And);
  case Token::Equal: return readBinary(Comparison, builtin<Op::Eq>);
  case Token::NotEqual: return readBinary(Comparison, builtin<Op::Ne>);
  case Token::Less: return readBinary(Comparison, builtin<Op::Lt>);
  case Token::LessEqual: return readBinary(Comparison, builtin<Op::Le>);
  case Token::Greater: return readBinary(Comparison, builtin<Op::Gt>);
  case Token::GreaterEqual: return readBinary(Comparison, builtin<Op::Ge>);
  case Token::Bar: return readBinary(BitOr, builtin<Op::BitOr>);
  case Token::Ampersand: return readBinary(BitAnd, builtin<Op::BitAnd>);
  case Token::ShiftLeft: return readBinary(Shift, builtin<Op::Shl>);
  case Token::ShiftRight: return readBinary(Shift, builtin<Op::Shr>);
  case Token::Plus: return readBinary(Sum, builtin<Op::Add>);
  case Token::Minus: return readBinary(Sum, builtin<Op::Sub>);
  case Token::Star: return readBinary(Product, builtin<Op::Mul>);
  case Token::Slash: return readBinary(Product, builtin<Op::Div>);
  case Token::Percent: return readBinary(Product, builtin<Op::Rem>);
  case Token::Power: return open({Pending::Kind::Binary, Power, lexer.range(), builtin<Op::Pow>});
  case Token::LeftBracket: return open({Pending::Kind::Index, Bracket, lexer.range()});
  case Token::Question:
    reduce(Or);
    conditionals.push_back(sema.beginConditional(operands.back(), lexer.range()));
    return open({Pending::Kind::Question, Bracket, lexer.range()});
  default: return readCloser();
  }
}

ExpressionParser::Expecting ExpressionParser::readBinary(Precedence precedence, Builtin builtin) {
  if (precedence == Precedence::Comparison) {
    reduce(Precedence::Shift);
    if (reportBitsBetweenComparisons())
      return Expecting::Failed;
    reduce(Precedence::BitOr);
    if (!pending.empty() && pending.back().precedence == Precedence::Comparison) {
      diagnostics.report(lexer.range(), Diag::ChainedComparison);
      return Expecting::Failed;
    }
  }
  reduce(precedence);
  return open({Pending::Kind::Binary, precedence, lexer.range(), builtin});
}

/// Called at a comparison operator. Reports a `&` or `|` between it and an earlier comparison, as
/// in `x > 0 & y > 0`, and returns whether there was one.
bool ExpressionParser::reportBitsBetweenComparisons() {
  const auto looser = std::find_if(pending.rbegin(), pending.rend(), [](const Pending &each) {
    return each.precedence < Precedence::BitOr;
  });
  if (looser == pending.rbegin() || looser == pending.rend() ||
      looser->precedence != Precedence::Comparison)
    return false;
  const bool isAnd = pending.back().precedence == Precedence::BitAnd;
  diagnostics.report(pending.back().range, Diag::BitsBetweenComparisons,
                     {isAnd ? "'&'" : "'|'", isAnd ? "'&&'" : "'||'"});
  return true;
}

/// `a && b` is `a ? b != 0 : 0`, and `a || b` is `a ? 1 : b != 0`.
ExpressionParser::Expecting ExpressionParser::readLogical(Pending::Kind kind,
                                                          Precedence precedence) {
  const SourceRange at = lexer.range();
  reduce(precedence);
  conditionals.push_back(sema.beginConditional(operands.back(), at));
  if (kind == Pending::Kind::Or)
    sema.endFirstArm(conditionals.back(), sema.literal(1, at), at);
  return open({kind, precedence, at});
}

/// Handles a token that follows an operand but is not an operator. It continues or closes the
/// innermost bracket, or ends the expression.
ExpressionParser::Expecting ExpressionParser::readCloser() {
  using enum Pending::Kind;
  reduce(Precedence::Conditional);
  if (pending.empty())
    return Expecting::Nothing;
  const Pending bracket = pending.back();
  const SourceRange at = lexer.range();
  if (bracket.kind == Question && lexer.is(Token::Colon)) {
    sema.endFirstArm(conditionals.back(), pop(), at);
    pending.pop_back();
    return open({Colon, Precedence::Conditional, at});
  }
  if (bracket.hasCommas() && lexer.is(Token::Comma)) {
    endArgument();
    lexer.advance();
    // A list that has a line for each element often ends with a comma.
    if (bracket.kind != List || !lexer.is(Token::RightBracket))
      return Expecting::Operand;
    endCall();
  } else if (bracket.hasCommas() &&
             lexer.is(bracket.isCall() ? Token::RightParen : Token::RightBracket)) {
    endArgument();
    endCall();
  } else if (bracket.kind == Paren && lexer.is(Token::RightParen)) {
    operands.back().range = bracket.range.joinedWith(at);
    pending.pop_back();
  } else if (bracket.kind == Index && lexer.is(Token::RightBracket)) {
    const Operand index = pop();
    operands.back() = sema.element(operands.back(), index, operands.back().range.joinedWith(at));
    pending.pop_back();
  } else {
    reportStrayToken(bracket.kind == Question ? "':'"
                     : bracket.kind == Index  ? "']'"
                     : bracket.kind == List   ? "',' or ']'"
                                              : "')'");
    if (lexer.is(Token::End) || lexer.is(Token::Semicolon) || lexer.is(Token::LeftBrace))
      diagnostics.report(bracket.range, Diag::OpenedHere,
                         {bracket.isCall() ? "call" : quote(source.text(bracket.range))});
    return Expecting::Failed;
  }
  lexer.advance();
  return Expecting::Operator;
}

void ExpressionParser::reportStrayToken(std::string_view wanted) {
  const SourceRange before = lexer.previousRange();
  const SourceRange at = lexer.range();
  const std::string_view text = source.text();
  if (lexer.is(Token::Comma) && before.end == at.begin && detail::isDigit(text[before.begin]) &&
      at.end < text.size() && detail::isDigit(text[at.end])) {
    const auto end = static_cast<std::uint32_t>(
        std::min(text.find_first_not_of("0123456789", at.end), text.size()));
    std::string corrected(source.text({before.begin, end}));
    corrected[at.begin - before.begin] = '.';
    diagnostics.report({before.begin, end}, Diag::DecimalComma, {quote(corrected)});
  } else if (lexer.is(Token::Assign)) {
    diagnostics.report(at, Diag::AssignmentInExpression);
  } else if (lexer.is(Token::Bang) && before.end == at.begin) {
    diagnostics.report(at, Diag::FactorialSign);
  } else {
    const bool startsValue =
        lexer.is(Token::Name) || lexer.is(Token::Number) || lexer.is(Token::LeftParen);
    lexer.reportExpected(startsValue ? "an operator such as '*', or " + std::string(wanted)
                                     : std::string(wanted));
  }
}

ExpressionParser::Pending ExpressionParser::resolveCall(const Mention &name) {
  using enum Pending::Kind;
  auto call = [&](Pending::Kind kind) { return Pending{kind, Precedence::Bracket, name.range}; };
  if (const FunctionId callee = sema.findFunction(name.name); callee != FunctionId::None)
    return {CallFunction, Precedence::Bracket, name.range, {}, callee};
  const Binding *hiding = sema.findBinding(name.name);
  if ((!name.isQuoted || sema.surroundings.isInternal) &&
      (!hiding || hiding->kind == Binding::Kind::Out)) {
    const std::string_view word = sema.spelling(name.name);
    if (const auto found = findBuiltin(word))
      return {found->has(Op::Select) ? CallWhere : CallBuiltin, Precedence::Bracket, name.range,
              *found};
    if (const Collective *found = findCollective(word))
      return {CallCollective, Precedence::Bracket, name.range, {}, FunctionId::None, 0, found};
    if (detail::equalsIgnoringCase(word, "if"))
      return call(CallWhere);
    if (detail::equalsIgnoringCase(word, "print"))
      return call(CallPrint);
    if (detail::equalsIgnoringCase(word, "array"))
      return call(CallArray);
    if (detail::equalsIgnoringCase(word, "len"))
      return call(CallLen);
  }
  sema.reportUnknownFunction(name);
  return call(CallInvalid);
}

/// Arguments normally stay on the operand stack until the call ends. Those of `where` and of the
/// variadic built-ins, such as `min`, are combined into one operand as they are read.
void ExpressionParser::endArgument() {
  Pending &call = pending.back();
  ++call.arguments;
  if (call.kind == Pending::Kind::CallWhere) {
    if (call.arguments == 1)
      conditionals.push_back(sema.beginConditional(operands.back(), call.range));
    else if (call.arguments == 2)
      sema.endFirstArm(conditionals.back(), pop(), call.range);
    else if (call.arguments == 3)
      endConditional(call.range);
    else
      pop();
  } else if (call.takesAnyNumber() && call.arguments >= 2) {
    applyTo(2, call.collective ? builtin<Op::Add> : call.builtin, call.range);
  }
}

void ExpressionParser::endCall() {
  using enum Pending::Kind;
  const Pending call = pending.back();
  pending.pop_back();
  const bool isFolded = call.kind == CallWhere || call.takesAnyNumber();
  const std::size_t held = isFolded ? std::min(call.arguments, 1U) : call.arguments;
  const auto arguments = std::span<const Operand>(operands).last(held);
  Operand value;
  if (call.kind == CallWhere) {
    if (sema.checkArgumentCount(call.arguments, 3, call.range))
      value = arguments[0];
    else if (call.arguments == 1 || call.arguments == 2)
      conditionals.pop_back();
  } else if (isFolded && call.arguments >= 2) {
    value = arguments[0];
    if (call.collective && call.collective->kind == Collective::Mean)
      value = sema.apply(builtin<Op::Div>,
                         std::array{value, sema.literal(std::int64_t{call.arguments}, call.range)},
                         call.range);
  } else if (isFolded && call.arguments == 1) {
    value = sema.applyCollective(call.collective ? *call.collective
                                                 : *findCollective(call.builtin.info().word),
                                 arguments, call.range);
  } else if (isFolded) {
    diagnostics.report(call.range, Diag::ArgumentCount,
                       {quote(source.text(call.range)), "one or more arguments", call.arguments});
  } else if (call.kind == CallCollective) {
    value = sema.applyCollective(*call.collective, arguments, call.range);
  } else if (call.kind == List) {
    value = sema.arrayLiteral(arguments, call.range.joinedWith(lexer.range()));
  } else if (call.kind == CallBuiltin) {
    value = sema.callBuiltin(call.builtin, arguments, call.range);
  } else if (call.kind == CallFunction) {
    value = sema.call(call.callee, arguments, call.range);
  } else if (call.kind == CallPrint) {
    value = sema.print(arguments, call.range);
  } else if (call.kind == CallArray) {
    value = sema.newArray(arguments, call.range);
  } else if (call.kind == CallLen && sema.checkArgumentCount(held, 1, call.range)) {
    value = sema.length(arguments[0], call.range);
  }
  value.range = call.range.joinedWith(lexer.range());
  operands.resize(operands.size() - held);
  operands.push_back(value);
}

void ExpressionParser::reduce(Precedence loosest) {
  while (!pending.empty() && pending.back().precedence >= loosest) {
    reduceTop();
    pending.pop_back();
  }
}

void ExpressionParser::reduceTop() {
  const Pending &top = pending.back();
  switch (top.kind) {
  case Pending::Kind::Prefix: applyTo(1, top.builtin, top.range); break;
  case Pending::Kind::Binary: applyTo(2, top.builtin, top.range); break;
  case Pending::Kind::Colon: endConditional(top.range); break;
  case Pending::Kind::And:
  case Pending::Kind::Or:
    operands.back() = sema.truth(operands.back());
    if (top.kind == Pending::Kind::And) {
      sema.endFirstArm(conditionals.back(), pop(), top.range);
      operands.push_back(sema.literal(0, top.range));
    }
    endConditional(top.range);
    operands.back().isTruth = true;
    break;
  default:
    operands.back() = sema.number(operands.back());
    operands.back().range.begin = top.range.begin;
  }
}

void ExpressionParser::applyTo(std::size_t count, Builtin builtin, SourceRange at) {
  const Operand value = sema.apply(builtin, std::span(operands).last(count), at);
  operands.resize(operands.size() - count + 1);
  operands.back() = value;
}

/// Replaces the condition and the last arm, which top the stack, with the conditional's value.
void ExpressionParser::endConditional(SourceRange at) {
  Operand value = sema.endConditional(conditionals.back(), pop(), at);
  conditionals.pop_back();
  value.range = value.range.joinedWith(operands.back().range);
  operands.back() = value;
}

} // namespace rpn
