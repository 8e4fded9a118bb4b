#include "muParser.h"

#include "Standard.h"
#include "rpn/detail/MuDialect.h"

namespace mu {

using Math = MathImpl<value_type>;

Parser::Parser() { Init(); }

void Parser::InitCharSets() {
  DefineNameChars(rpn::muparser::defaultNameCharacters);
  DefineOprtChars("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ+-*^/?<>=#!$%&|~'_{}");
  DefineInfixOprtChars("/+-*^?<>=#!$%&|~'_");
}

void Parser::InitFun() {
  for (const auto &[name, callback] : detail::standardFunctions()) {
    void *const address = callback.GetAddr();
    if (callback.GetArgc() == 1)
      DefineFun(string_type(name), reinterpret_cast<fun_type1>(address));
    else if (callback.GetArgc() == 2)
      DefineFun(string_type(name), reinterpret_cast<fun_type2>(address));
    else
      DefineFun(string_type(name), reinterpret_cast<multfun_type>(address));
  }
}

void Parser::InitConst() {
  DefineConst("_pi", Math::CONST_PI);
  DefineConst("_e", Math::CONST_E);
}

void Parser::InitOprt() {
  DefineInfixOprt("-", Math::UnaryMinus);
  DefineInfixOprt("+", Math::UnaryPlus);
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
