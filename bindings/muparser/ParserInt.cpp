// Each operator of the integer parser is a callback. All but `^` compute in 64 bits and wrap to 32,
// so that no formula has undefined behaviour.
#include "muParserInt.h"

#include "State.h"
#include "muParserTemplateMagic.h"

#include <functional>

namespace mu {
namespace {

using Int = std::int64_t;

/// Rounds halves away from zero. NaN and values out of range become INT_MIN, as in muparser on
/// x86-64.
Int roundToInt(double value) {
  const double moved = std::trunc(value + (value >= 0 ? 0.5 : -0.5));
  return moved >= INT_MIN && moved <= INT_MAX ? static_cast<Int>(moved) : INT_MIN;
}

template <auto Operation, class... Numbers>
double onInts(Numbers... numbers) {
  return static_cast<std::int32_t>(Operation(roundToInt(numbers)...));
}
template <auto Operation>
constexpr fun_type1 unary = onInts<Operation, double>;
template <auto Operation>
constexpr fun_type2 binary = onInts<Operation, double, double>;

Int asDivisor(Int value) { return value != 0 ? value : throw ParserError(ecDIV_BY_ZERO); }
Int divide(Int a, Int b) { return a / asDivisor(b); }
Int modulo(Int a, Int b) { return a % asDivisor(b); }
Int shiftLeft(Int a, Int b) { return a << (b & 31); }
Int shiftRight(Int a, Int b) { return a >> (b & 31); }
Int absolute(Int a) { return std::abs(a); }
Int signOf(Int a) { return Int{a > 0} - Int{a < 0}; }
/// The function `if`, which as in muparser takes only 1 for true.
Int choose(Int condition, Int a, Int b) { return condition == 1 ? a : b; }
double power(double base, double exponent) {
  return std::pow(static_cast<double>(roundToInt(base)), static_cast<double>(roundToInt(exponent)));
}

struct Digits {
  int count = 0;
  /// Saturates at 2^32.
  Int value = 0;
};

Digits readDigits(const char_type *text, int base) {
  Digits digits;
  for (;; ++digits.count) {
    const char_type c = text[digits.count];
    const int digit = c >= '0' && c <= '9'   ? c - '0'
                      : c >= 'a' && c <= 'f' ? c - 'a' + 10
                      : c >= 'A' && c <= 'F' ? c - 'A' + 10
                                             : base;
    if (digit >= base)
      return digits;
    digits.value = std::min(digits.value * base + digit, Int{1} << 32);
  }
}

/// An identfun_type for decimal, hexadecimal and binary integers.
int readInt(const char_type *rest, int *position, double *number) {
  const bool isBinary = rest[0] == '#';
  const bool isHex = rest[0] == '0' && rest[1] == 'x';
  const int prefix = isBinary ? 1 : isHex ? 2 : 0;
  const Digits digits = readDigits(rest + prefix, isBinary ? 2 : isHex ? 16 : 10);
  if (isBinary && digits.count >= 32)
    throw ParserError(_T("A binary number may have at most 31 digits."));
  if (digits.count == 0 || digits.value > (isHex ? Int{UINT32_MAX} : Int{INT32_MAX}))
    return 0;
  *position += prefix + digits.count;
  *number = static_cast<double>(digits.value);
  return 1;
}

} // namespace

ParserInt::ParserInt() {
  state->definitions.hasDecimalNumbers = false;
  AddValIdent(readInt);
  Init();
}
ParserInt::ParserInt(const ParserInt &other) = default;
ParserInt &ParserInt::operator=(const ParserInt &other) = default;
ParserInt::~ParserInt() = default;

void ParserInt::InitCharSets() {
  DefineNameChars(rpn_muparser::toHostText(rpn::muparser::defaultNameCharacters).c_str());
  DefineOprtChars(_T("+-*^/?<>=!%&|~'_"));
  DefineInfixOprtChars(_T("/+-*^?<>=!%&|~'_"));
}

void ParserInt::InitFun() {
  DefineFun(_T("sign"), unary<signOf>);
  DefineFun(_T("abs"), unary<absolute>);
  DefineFun(_T("if"), onInts<choose, double, double, double>);
  DefineFun(_T("sum"), MathImpl<double>::Sum);
  DefineFun(_T("min"), MathImpl<double>::Min);
  DefineFun(_T("max"), MathImpl<double>::Max);
}

void ParserInt::InitConst() {}

void ParserInt::InitOprt() {
  EnableBuiltInOprt(false);
  DefineInfixOprt(_T("-"), unary<std::negate<>{}>);
  DefineInfixOprt(_T("!"), unary<std::logical_not<>{}>);

  DefineOprt(_T("&"), binary<std::bit_and<>{}>, prLOGIC);
  DefineOprt(_T("|"), binary<std::bit_or<>{}>, prLOGIC);
  DefineOprt(_T("&&"), binary<std::logical_and<>{}>, prLOGIC);
  DefineOprt(_T("||"), binary<std::logical_or<>{}>, prLOGIC);
  DefineOprt(_T("<"), binary<std::less<>{}>, prCMP);
  DefineOprt(_T(">"), binary<std::greater<>{}>, prCMP);
  DefineOprt(_T("<="), binary<std::less_equal<>{}>, prCMP);
  DefineOprt(_T(">="), binary<std::greater_equal<>{}>, prCMP);
  DefineOprt(_T("=="), binary<std::equal_to<>{}>, prCMP);
  DefineOprt(_T("!="), binary<std::not_equal_to<>{}>, prCMP);
  DefineOprt(_T("+"), binary<std::plus<>{}>, prADD_SUB);
  DefineOprt(_T("-"), binary<std::minus<>{}>, prADD_SUB);
  DefineOprt(_T("*"), binary<std::multiplies<>{}>, prMUL_DIV);
  DefineOprt(_T("/"), binary<divide>, prMUL_DIV);
  DefineOprt(_T("%"), binary<modulo>, prMUL_DIV);
  DefineOprt(_T("^"), power, prPOW, oaRIGHT);
  DefineOprt(_T("<<"), binary<shiftLeft>, prMUL_DIV + 1);
  DefineOprt(_T(">>"), binary<shiftRight>, prMUL_DIV + 1);
}

} // namespace mu
