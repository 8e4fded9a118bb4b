#include "muParser.h"

#include "Standard.h"
#include "Text.h"
#include "rpn/detail/MuDialect.h"

namespace mu {

using Math = MathImpl<value_type>;
using rpn_muparser::toHostText;

Parser::Parser() { Init(); }
Parser::Parser(const Parser &other) = default;
Parser &Parser::operator=(const Parser &other) = default;
Parser::~Parser() = default;

void Parser::InitCharSets() {
  DefineNameChars(toHostText(rpn::muparser::defaultNameCharacters).c_str());
  DefineOprtChars(_T("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ+-*^/?<>=#!$%&|~'_{}"));
  DefineInfixOprtChars(_T("/+-*^?<>=#!$%&|~'_"));
}

void Parser::InitFun() {
  for (const auto &[name, callback] : rpn_muparser::standardFunctions()) {
    void *const address = callback.GetAddr();
    if (callback.GetArgc() == 1)
      DefineFun(toHostText(name), reinterpret_cast<fun_type1>(address));
    else if (callback.GetArgc() == 2)
      DefineFun(toHostText(name), reinterpret_cast<fun_type2>(address));
    else
      DefineFun(toHostText(name), reinterpret_cast<multfun_type>(address));
  }
}

void Parser::InitConst() {
  DefineConst(_T("_pi"), Math::CONST_PI);
  DefineConst(_T("_e"), Math::CONST_E);
}

void Parser::InitOprt() {
  DefineInfixOprt(_T("-"), Math::UnaryMinus);
  DefineInfixOprt(_T("+"), Math::UnaryPlus);
}

void Parser::OnDetectVar(string_type * /*formula*/, int & /*begin*/, int & /*end*/) {}

int Parser::IsVal(const char_type *rest, int *position, value_type *number) {
  // The space keeps the stream from reaching its end, where it has no position.
  stringstream_type stream(string_type(rest) + _T(" "));
  stream.imbue(s_locale);
  if (!(stream >> *number))
    return 0;
  *position += static_cast<int>(stream.tellg());
  return 1;
}

value_type Parser::Diff(value_type *variable, value_type position, value_type step) const {
  if (step == 0)
    step = position == 0 ? 1e-10 : 1e-7 * position;
  const value_type before = *variable;
  value_type sum = 0;
  for (const auto &[steps, weight] : {std::pair{2, -1}, {1, 8}, {-1, -8}, {-2, 1}}) {
    *variable = position + steps * step;
    sum += weight * Eval();
  }
  *variable = before;
  return sum / (12 * step);
}

} // namespace mu
