#include "Standard.h"

#include "muParserTemplateMagic.h"

#include <array>

namespace rpn_muparser {

using Math = mu::MathImpl<double>;

std::span<const Standard> standardFunctions() {
  static const auto functions = std::to_array<Standard>({
      {"sin", {Math::Sin, true}},     {"cos", {Math::Cos, true}},
      {"tan", {Math::Tan, true}},     {"asin", {Math::ASin, true}},
      {"acos", {Math::ACos, true}},   {"atan", {Math::ATan, true}},
      {"sinh", {Math::Sinh, true}},   {"cosh", {Math::Cosh, true}},
      {"tanh", {Math::Tanh, true}},   {"asinh", {Math::ASinh, true}},
      {"acosh", {Math::ACosh, true}}, {"atanh", {Math::ATanh, true}},
      {"log", {Math::Log, true}},     {"log2", {Math::Log2, true}},
      {"log10", {Math::Log10, true}}, {"exp", {Math::Exp, true}},
      {"sqrt", {Math::Sqrt, true}},   {"abs", {Math::Abs, true}},
      {"ln", {Math::Log, true}},      {"atan2", {Math::ATan2, true}},
      {"rint", {Math::Rint, true}},   {"sign", {Math::Sign, true}},
      {"sum", {Math::Sum, true}},     {"avg", {Math::Avg, true}},
      {"min", {Math::Min, true}},     {"max", {Math::Max, true}},
  });
  return functions;
}

std::string_view builtinFor(const mu::ParserCallback &callback) {
  auto is = [&](auto *function) {
    return callback.GetAddr() == reinterpret_cast<void *>(function);
  };
  for (const Standard &each : standardFunctions())
    if (is(each.callback.GetAddr()))
      return each.name;
  return is(Math::UnaryMinus) ? "neg" : is(Math::UnaryPlus) ? "+" : is(Math::Pow) ? "^" : "";
}

} // namespace rpn_muparser
