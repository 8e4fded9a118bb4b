#include "Helpers.h"

#include <gmock/gmock.h>

namespace rpn {
namespace {

using testing::HasSubstr;
using testing::UnorderedElementsAre;

/// Enters the input, and gives the stack with its top last.
std::string enter(Session &session, std::string_view input) {
  session.enter(input);
  std::string text;
  for (const Value &value : session.stack())
    text += (text.empty() ? "" : " ") + value.toString();
  return text;
}

class Calculator : public testing::TestWithParam<Engine> {
protected:
  Session session{{.engine = GetParam()}};
};
RPN_ON_EACH_ENGINE(Calculator);

TEST_P(Calculator, KeepsItsStackAcrossSpellings) {
  EXPECT_EQ(enter(session, "3 4"), "3 4");
  EXPECT_EQ(enter(session, "1 / 2; 2 * 3"), "3 4 0.5 6");
  EXPECT_EQ(enter(session, "* +"), "3 7");
  EXPECT_EQ(session.stack()[0].type(), ValueType::Int);
  EXPECT_EQ(session.stack()[1].type(), ValueType::Float);
  session.clearStack();
  EXPECT_EQ(enter(session, "3 -1"), "3 -1");
  EXPECT_EQ(enter(session, "3 - 1"), "3 -1 2");
}

TEST_P(Calculator, KeepsVariablesWordsAndFunctions) {
  session.enter("let g = 10; var n = 1; fn `two words`(t) = g * t;");
  session.enter(": sq dup * ;");
  EXPECT_EQ(enter(session, "n += 2;"), "");
  EXPECT_EQ(enter(session, "n sq `two words`"), "90");
  EXPECT_THAT(session.names(), UnorderedElementsAre("g", "n", "sq", "two words"));
  EXPECT_MESSAGE(session.enter("g = 1;"), "'g' cannot be assigned; declare it with 'var'");
}

TEST_P(Calculator, KeepsTheTypesOfItsValues) {
  EXPECT_EQ(enter(session, "var z = 1 + 2j; float32(0.1)"), "0.1");
  EXPECT_EQ(enter(session, "2 * z dup *"), "0.2 -3+4j");
  EXPECT_EQ(session.stack()[0].type(), ValueType::Float32);
  EXPECT_EQ(enter(session, "nip conj"), "-3-4j");
}

TEST_P(Calculator, ChangesNothingOnAnError) {
  session.enter("5 to n 7");
  EXPECT_MESSAGE(session.enter("drop 6 to n 2 to m 1 0 %"), "integer division by zero");
  EXPECT_MESSAGE(session.enter("fn f(x) = x; missing(1)"), "unknown function 'missing'");
  EXPECT_EQ(enter(session, "n"), "7 5");
  EXPECT_THAT(session.names(), UnorderedElementsAre("n"));
}

TEST_P(Calculator, ReplacesFunctions) {
  session.enter("fn f(x) = x + 1; fn g(x) = f(x);");
  EXPECT_EQ(enter(session, "fn f(x) = x + 2; g(0)"), "2") << "the types agree, so g follows";
  EXPECT_EQ(enter(session, "fn f(x, y) = x * y; g(0) + f(3, 4)"), "2 14");
  EXPECT_EQ(enter(session, "+ g 2 f"), "36");
  EXPECT_THAT(session.names(), UnorderedElementsAre("f", "g"));
  EXPECT_EQ(compile(session.emitLatest(Output::IR))(2.0, 14.0), 36);
  RPN_NEEDS_LLVM();
  EXPECT_THAT(session.emitLatest(Output::Assembly), HasSubstr("line:"));
}

TEST(Session, StillCallsAnExternThatIsReplaced) {
  Session session({.functions = {{"f", [](double x) { return x + 1; }}}});
  session.enter("extern fn f(x); fn g(x) = f(x);");
  session.enter("fn f(x, y) = x * y;");
  EXPECT_EQ(enter(session, "g(1) + f(3, 4)"), "14");
}

TEST(Session, KnowsWhenInputIsUnfinished) {
  Session session;
  session.enter("var n = 0;");
  for (const char *input : {"(1 +", "max(1,", "let a =", "1; let a =", "fn f(x) {", "if n { n = 1;",
                            "while n", "1 /* note", "1 if 2", "begin n while", ": sq dup"})
    EXPECT_TRUE(session.isUnfinished(input)) << input;
  for (const char *input : {"", "1 2", "1 +", "(1) +", "let a = 1; a +", "(1 + )", "(missing +",
                            "print(\"open", "1 then", ": f { } 1 if ;", ": f : g"})
    EXPECT_FALSE(session.isUnfinished(input)) << input;
  EXPECT_FALSE(session.isUnfinished(std::string_view("(\0", 2)));
  EXPECT_FALSE(Session({.syntax = Syntax::Infix}).isUnfinished("1 if 2"));
  EXPECT_FALSE(Session({.syntax = Syntax::Postfix}).isUnfinished("(1 +"));
}

TEST(Session, ReportsInTheSpellingThatWasMeant) {
  Session session;
  EXPECT_MESSAGE(session.enter("swap"), "'swap' needs two values, but the stack has none");
  EXPECT_MESSAGE(session.enter("2 *"), "'*' needs two values, but the stack has one");
  EXPECT_MESSAGE(session.enter("/"), "'/' needs two values, but the stack has none");
  EXPECT_MESSAGE(session.enter("if"), "expected a value, found the end of the text");
  EXPECT_MESSAGE(session.enter("(2 *"), "expected a value, found the end of the text");
}

TEST(Session, EmitsTheLatestInput) {
  Session session;
  EXPECT_EQ(session.emitLatest(Output::IR), "");
  session.enter("2 3");
  session.enter("*");
  EXPECT_THAT(session.emitLatest(Output::IR), HasSubstr("%2 = Mul %0, %1 : int"));
}

TEST(Session, CanBeMoved) {
  Session first;
  first.enter("fn f(x) = 2 * x; 4");
  Session second = std::move(first);
  EXPECT_EQ(enter(second, "f"), "8");
}

TEST(Session, RefusesOptionsThatItCannotHonour) {
  const char *message = "invalid option: the calculator takes no parameters, derivatives or IR, "
                        "nor muparser's syntax";
  EXPECT_MESSAGE(Session({.params = {"x"}}), message);
  EXPECT_MESSAGE(Session({.syntax = Syntax::IR}), message);
}

} // namespace
} // namespace rpn
