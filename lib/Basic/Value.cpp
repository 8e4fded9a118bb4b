// Converts a Value to and from text.
#include "Basic/Diagnostics.h"
#include "Basic/Numbers.h"
#include "rpn/detail/Arrays.h"

#include <cmath>

namespace rpn {

/// Takes any sign off `text`, and tells whether it was a minus.
static bool takeSign(std::string_view &text) {
  const auto [size, negative] = detail::leadingSign(text);
  text.remove_prefix(size);
  return negative;
}

static std::optional<Value> parseDigits(std::string_view text, bool negative) {
  if (text == "inf")
    return negative ? -INFINITY : INFINITY;
  if (text == "nan")
    return NAN;
  if (!startsNumber(text))
    return std::nullopt;
  const NumberLiteral literal = readNumber(text, negative);
  if (literal.status != NumberLiteral::Status::Valid || literal.size != text.size())
    return std::nullopt;
  return literal.value;
}

/// Parses the real or imaginary part of a complex number. The sign is applied last, so that "-0"
/// keeps it, as an int would not.
static std::optional<double> parsePart(std::string_view text) {
  const bool negative = takeSign(text);
  const std::optional<Value> size = parseDigits(text, false);
  if (!size || text.find_first_of("xX") != std::string_view::npos)
    return std::nullopt;
  return negative ? -size->asFloat() : size->asFloat();
}

/// Parses a complex number whose final `j` the caller has removed.
static std::optional<Value> parseComplex(std::string_view text) {
  std::size_t middle = 0;
  for (std::size_t at = 1; at < text.size(); ++at) {
    std::string_view rest = text.substr(at);
    takeSign(rest);
    if (at + rest.size() != text.size() && text[at - 1] != 'e' && text[at - 1] != 'E')
      middle = at;
  }
  const auto real = middle == 0 ? 0.0 : parsePart(text.substr(0, middle));
  const auto imaginary = parsePart(text.substr(middle));
  if (!real || !imaginary)
    return std::nullopt;
  return std::complex(*real, *imaginary);
}

std::optional<Value> Value::parse(std::string_view text) {
  if (text == "true" || text == "false")
    return text == "true";
  if (text.starts_with('(') && (text.ends_with("j)") || text.ends_with("J)")))
    text = text.substr(1, text.size() - 2);
  if (text.ends_with('j') || text.ends_with('J'))
    return parseComplex(text.substr(0, text.size() - 1));
  const bool negative = takeSign(text);
  return parseDigits(text, negative);
}

static std::string_view nameOf(ValueType type) {
  switch (type) {
#define RPN_NUMBER(Id, Name, ...)                                                                  \
  case ValueType::Id: return Name;                                                                 \
  case ValueType::Id##Array: return Name "[]";
#include "rpn/detail/Types.def"
  }
  return "";
}

static std::string textOfComplex(std::complex<double> number, bool isSingle) {
  auto textOf = [&](double part) {
    return formatFloat(isSingle ? printedFloat(Value::float32(static_cast<float>(part))) : part);
  };
  const std::string second = textOf(number.imag());
  return textOf(number.real()) + (second.starts_with('-') ? "" : "+") + second + 'j';
}

void Value::refuse(ValueType wanted) const {
  if (isComplex() && wanted == ValueType::Float)
    throwError(Diag::ValueIsComplex,
               {textOfComplex({real(), imaginary}, tag == ValueType::Complex64)});
  throwError(Diag::ValueType, {quote(nameOf(tag)), quote(nameOf(wanted))});
}

std::int64_t Value::asInt() const {
  if (isArray())
    refuse(ValueType::Int);
  if (tag != ValueType::Int)
    throwError(Diag::ValueIsFloat, {formatFloatLiteral(printedFloat(*this))});
  return bits;
}

static std::string textOfNumber(Value number) {
  if (number.isComplex())
    return textOfComplex(number.asComplex(), number.type() == ValueType::Complex64);
  return number.type() == ValueType::Int ? std::to_string(number.asInt())
                                         : formatFloat(printedFloat(number));
}

template <class T>
static std::string listOf(std::span<const T> elements) {
  std::string text = "[";
  for (const T &element : elements) {
    text += text.size() == 1 ? "" : ", ";
    if constexpr (std::same_as<T, float>)
      text += textOfNumber(Value::float32(element));
    else
      text += textOfNumber(element);
  }
  return text + ']';
}

std::string Value::toString() const {
  if (isArray())
    return detail::withElementOf(tag, [&]<class T>(T) { return listOf(asArray<T>()); });
  return textOfNumber(*this);
}

} // namespace rpn
