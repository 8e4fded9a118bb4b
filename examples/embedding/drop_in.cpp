// A host of muparser, which needs no change to run on RPN.
#include <muParser.h>

int main() { // NOLINT(bugprone-exception-escape)
  double x = 9;
  mu::Parser parser;
  parser.DefineVar("x", &x);
  parser.SetExpr("sqrt(x) + 4");
  std::cout << parser.Eval() << '\n';
}
