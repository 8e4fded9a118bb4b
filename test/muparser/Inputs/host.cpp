// A host of muparser, in C++11. It tells what becomes of each formula on standard input, with
// the argument "int" in the integer parser, or with "interface" of each call of the interface.
#include <muParser.h>
#include <muParserInt.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <functional>
#include <stdexcept>

namespace {

double ticks = 0;
double factor = 3;
constexpr int rows = 70;
/// The variables x, y and z.
double columns[3][rows];

double twice(double x) { return 2 * x; }
double mix(double a, double b, double c) { return a + 10 * b + 100 * c; }
double tick() { return ++ticks; }
double total(const double *list, int count) { return list[0] + 0.5 * list[count - 1] + count; }
double scaled(void *by, double x) { return *static_cast<double *>(by) * x; }
double row(int index, int /*thread*/, double x) { return x + index; }
double check(double x) { return x < -1 ? throw std::domain_error("too low") : x; }
double length(const char *text) { return static_cast<double>(std::strlen(text)); }
double letter(void *by, const char *text, double x) { return scaled(by, x) + *text; }
double peek() { return columns[0][0] + columns[2][0] / 4; }
double poke(double x) { return (columns[1][0] = x) + 1; }
double tally(const double *list, int /*count*/) { return *list + tick(); }

int readHex(const char *text, int *position, double *number) {
  char *end = nullptr;
  if (std::strncmp(text, "0x", 2) != 0)
    return 0;
  *number = static_cast<double>(std::strtol(text, &end, 16));
  *position += static_cast<int>(end - text);
  return 1;
}

double *makeVariable(const char *name, void *store) {
  std::printf(" new(%s)", name);
  auto &variables = *static_cast<std::deque<double> *>(store);
  variables.push_back(static_cast<double>(variables.size()) + 1);
  return &variables.back();
}

void attempt(const char *label, const std::function<void()> &action) {
  std::printf("%s", label);
  try {
    action();
  } catch (const mu::Parser::exception_type &error) {
    std::printf(" error %d %d [%s]", error.GetCode(), error.GetPos(), error.GetToken().c_str());
  } catch (const std::domain_error &error) {
    std::printf(" thrown %s", error.what());
  }
  std::printf("\n");
}

void show(double number) { std::printf(" %.17g", number); }

void extend(mu::Parser &parser) {
  parser.DefineConst("k", 1.25);
  parser.DefineFun("twice", twice);
  parser.DefineFun("mix", mix, false);
  parser.DefineFun("tick", tick, false);
  parser.DefineFun("total", total);
  parser.DefineFunUserData("scaled", scaled, &factor);
  parser.DefineFun("row", row, false);
  parser.DefineFun("check", check, false);
  parser.DefineFun("peek", peek);
  parser.DefineFun("poke", poke, false);
  parser.DefineFun("tickList", tally);
  parser.DefineFun("length", length);
  parser.DefineFunUserData("letter", letter, &factor);
  parser.DefineStrConst("word", "constant");
  parser.DefineOprt("&", [](double a, double b) -> double { return a > 0 && b > 0; }, mu::prLAND);
  parser.DefineOprt("mod", [](double a, double b) { return a - b / 2; }, mu::prMUL_DIV);
  parser.DefineOprt(
      "**", [](double a, double b) { return a + 2 * b; }, mu::prPOW, mu::oaRIGHT, true);
  parser.DefineInfixOprt("~", [](double a) { return 1 - a; });
  parser.DefinePostfixOprt("{k}", [](double a) { return a * 8; });
  parser.DefinePostfixOprt("!", [](double a) { return a + 1; });
  parser.AddValIdent(readHex);
}

/// Each formula runs often enough to reach machine code, and then on every row at once.
void runFormulas(mu::ParserBase &parser) {
  auto fill = [&] {
    ticks = 0;
    for (int i = 0; i < 3 * rows; ++i)
      columns[i % 3][i / 3] = (i * 37 % 23 - 6) * 0.173 + 1.41;
  };
  // muparser's optimiser rounds otherwise, and folds && and || as ints.
  parser.EnableOptimizer(parser.GetVersion().find("RPN") != std::string::npos);
  parser.DefineVar("x", columns[0]);
  parser.DefineVar("y", columns[1]);
  parser.DefineVar("z", columns[2]);
  parser.DefineVar("alias", columns[0]);
  for (std::string formula; std::getline(std::cin, formula);) {
    attempt("", [&] {
      parser.SetExpr(formula);
      for (int call = 0; call < 100; ++call) {
        fill();
        const double last = parser.Eval();
        if (call % 99 == 0)
          show(last);
      }
      fill();
      int count = 0;
      const double *results = parser.Eval(count);
      for (int i = 0; i < count; ++i)
        show(results[i]);
      for (const auto &used : parser.GetUsedVar())
        std::printf(" %s %.17g", used.first.c_str(), *used.second);
      // muparser's threads would share the counter, and cannot throw.
      if (formula.find("tick") != std::string::npos || formula.find("check") != std::string::npos)
        return;
      fill();
      double many[rows];
      parser.Eval(many, rows);
      for (const double number : {many[1], many[rows - 1], columns[0][5], columns[2][rows - 1]})
        show(number);
    });
  }
}

double refuse(double /*x*/) { throw mu::ParserError("refused"); }

class API_EXPORT_CXX Localised : public mu::ParserBase {
public:
  Localised() { Init(); }
  static void useCommas() {
    s_locale = std::locale(std::locale::classic(), new change_dec_sep<char>(','));
  }

private:
  struct Numbers : mu::Parser {
    using Parser::IsVal;
  };

  void InitCharSets() override {
    DefineNameChars("xy");
    DefineOprtChars("*=");
    DefineInfixOprtChars("-");
  }
  void InitFun() override { AddValIdent(Numbers::IsVal); }
  void InitConst() override {}
  void InitOprt() override { SetArgSep(';'); }
  void OnDetectVar(std::string *formula, int &begin, int &end) override {
    std::printf(" sees(%s at %d)", formula->substr(begin, end - begin).c_str(), begin);
  }
};

class Derived : public mu::Parser {
public:
  Derived() {
    DefineNameChars("abcxyz.[]0123456789");
    ClearFun();
    DefineFun("b", mu::MathImpl<double>::Abs);
  }
};

void tryInterface() {
  mu::Parser parser;
  double x = 2;
  double y = 5;
  std::deque<double> made;
  auto evaluate = [](mu::ParserBase &which, const char *formula) {
    attempt(formula, [&] {
      which.SetExpr(formula);
      show(which.Eval());
    });
  };
  attempt("no formula", [&] { parser.Eval(); });
  attempt("names", [&] {
    for (const auto &function : parser.GetFunDef())
      std::printf(" %s/%d", function.first.c_str(), function.second.GetArgc());
    for (const auto &constant : parser.GetConst())
      std::printf(" %s=%.10g", constant.first.c_str(), constant.second);
    for (const char **symbol = parser.GetOprtDef(); *symbol; ++symbol)
      std::printf(" %s", *symbol);
    std::printf(" %s %s %s", parser.ValidNameChars(), parser.ValidOprtChars(),
                parser.ValidInfixOprtChars());
  });
  parser.DefineVar("x", &x);
  parser.DefineVar("y", &y);
  for (const char *formula : {"", " ", "x\t+\n1", "x\x10", "sin (x)", "\"open", "1e-999", "x^3"})
    evaluate(parser, formula);
  attempt("slope",
          [&] { std::printf(" %.6f %g [%s]", parser.Diff(&x, 3), x, parser.GetExpr().c_str()); });
  attempt("long", [&] { parser.DefineVar(std::string(101, 'a'), &x); });
  attempt("null variable", [&] { parser.DefineVar("", nullptr); });
  attempt("null function", [&] { parser.DefineFun("f", static_cast<mu::fun_type1>(nullptr)); });
  attempt("built in", [&] { parser.DefineOprt("+", std::hypot); });
  attempt("conflict", [&] { parser.DefinePostfixOprt("sin", twice); });
  attempt("function", [&] { parser.DefineFun("2f", twice); });
  attempt("prefix", [&] { parser.DefineInfixOprt("a", twice); });
  attempt("postfix", [&] { parser.DefinePostfixOprt("(", twice); });
  attempt("own error", [] { throw mu::ParserError("bad $TOK$", 4, "t"); });
  parser.DefineFun("length", length);
  parser.DefineStrConst("word", "four");
  for (const char *formula :
       {"length(1)", "length(word) + length(\"\")", R"(length("a\"b\c") * 2)", "length((word))",
        "word", "(word)", "1 word", R"(1 "a\"b")", "sin(word)", "1 + word", "x = word",
        "length(word, 1)", "length()", R"(length("a\"))"})
    evaluate(parser, formula);
  for (const auto &function :
       {mu::ParserCallback(twice, true), mu::ParserCallback(length, false),
        mu::ParserCallback(row, true), mu::ParserCallback(total, true), mu::ParserCallback()})
    std::printf("callback %d %d %d %d\n", function.GetCode(), function.GetType(),
                function.GetArgc(), function.IsValid());
  std::printf("%s %s %d %d\n", mu::ParserVersion.c_str(), mu::ParserVersionDate.c_str(),
              mu::TypeInfo<double>::IsInteger(), mu::TypeInfo<long>::IsInteger());

  parser.DefineFun("refuse", refuse, false);
  parser.SetExpr("y = 6, refuse(1), y = 7");
  for (int call = 0; call < 3; ++call) {
    try {
      if (call == 2)
        parser.GetUsedVar();
      parser.Eval();
    } catch (const mu::ParserError &error) {
      std::printf("%s [%s] %g\n", error.GetMsg().c_str(), error.GetExpr().c_str(), y);
    }
  }
  parser.SetExpr("a, b = 1, a + b");
  attempt("results", [&] { parser.GetUsedVar(), show(parser.GetNumResults()); });

  parser.DefineFun("once", [](double a) { return a + tick(); });
  evaluate(parser, "once(10 * 2) + once(x) + once(x)");
  attempt("again", [&] { show(parser.Eval()); });
  evaluate(parser, "once(1) + 100 * once(max(1, 2))");
  for (int call = 0; call < 2; ++call)
    attempt("folded again", [&] {
      double one = 0;
      show(parser.Eval());
      parser.Eval(&one, 1);
      show(one);
      parser.GetUsedVar();
    });
  attempt("empty list", [&] { show(mu::MathImpl<double>::Sum(&x, 0)); });

  parser.SetExpr("x + u * y");
  attempt("used", [&] {
    for (const auto &used : parser.GetUsedVar())
      std::printf(" %s:%d", used.first.c_str(), used.second != nullptr);
  });
  attempt("undefined", [&] { parser.Eval(); });
  parser.SetVarFactory(makeVariable, &made);
  attempt("made", [&] { show(parser.Eval()); });
  evaluate(parser, "v = u + w, v * 2");
  attempt("counts", [&] {
    std::printf(" %d %zu %g", parser.GetNumResults(), parser.GetVar().size(), made[1]);
  });
  evaluate(parser, "a+b+c+d+e+f+g+h+i+j+k+l+m+n+o+p+q+r+s+t");
  parser.SetVarFactory(nullptr);

  parser.SetExpr("x * y");
  mu::Parser copy(parser);
  mu::Parser assigned;
  assigned = parser;
  parser.DefineVar("y", &x);
  x = 4;
  attempt("copies", [&] { show(parser.Eval()), show(copy.Eval()), show(assigned.Eval()); });
  copy.RemoveVar("y");
  attempt("removed", [&] { copy.Eval(); });
  copy.ClearConst();
  evaluate(copy, "_pi");
  copy.ClearInfixOprt();
  evaluate(copy, "-x");
  copy.EnableBuiltInOprt(false);
  copy.DefineOprt("+", std::fmax, mu::prADD_SUB);
  evaluate(copy, "x + 9");
  evaluate(copy, "x * 9");
  copy.ClearVar();
  evaluate(copy, "x");

  parser.SetDecSep(',');
  evaluate(parser, "1,5");
  parser.SetArgSep(';');
  parser.SetThousandsSep('.');
  for (const char *formula : {"max(1.234,5; 2)", "1.23", "1234.567", ",5"})
    evaluate(parser, formula);
  parser.ResetLocale();
  evaluate(parser, "max(1.5, 1)");

  Localised localised;
  localised.DefineVar("x", &x);
  Localised::useCommas();
  evaluate(localised, "x = 1,5 * x");
  parser.ResetLocale();

  Derived derived;
  derived.DefineVar("a.b[0]", &x);
  evaluate(derived, "b(1 - a.b[0])");
}

} // namespace

int main(int argc, char **argv) { // NOLINT(bugprone-exception-escape)
  mu::Parser parser;
  mu::ParserInt integers;
  extend(parser);
  if (argc == 1)
    runFormulas(parser);
  else if (std::strcmp(argv[1], "int") == 0)
    runFormulas(integers);
  else
    tryInterface();
}
