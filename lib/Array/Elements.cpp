#include "Array/Elements.h"

#include <cstring>

namespace rpn {

template <class T>
static T load(const char *from) {
  if constexpr (std::is_same_v<T, bool>) {
    return *from != 0; // A host's byte may be neither 0 nor 1.
  } else {
    T number;
    std::memcpy(&number, from, sizeof number);
    return number;
  }
}

template <class To, class From>
static To convertNumber(From number) {
  if constexpr (detail::ComplexNumber<To>)
    return convertNumber<typename To::value_type>(number);
  else if constexpr (std::is_same_v<To, float> && std::is_same_v<From, std::int64_t>)
    return static_cast<float>(static_cast<double>(number)); // Round like a scalar argument.
  else
    return static_cast<To>(number); // NOLINT(bugprone-signed-char-misuse)
}

template <class To, class From>
static void convert(char *to, std::ptrdiff_t toStride, const char *from, std::ptrdiff_t fromStride,
                    std::size_t count) {
  auto copy = [&](std::ptrdiff_t toStep, std::ptrdiff_t fromStep) {
    for (std::size_t i = 0; i < count; ++i, to += toStep, from += fromStep) {
      const To target = convertNumber<To>(load<From>(from));
      std::memcpy(to, &target, sizeof target);
    }
  };
  // With constant strides the compiler vectorises the loop.
  if (toStride == sizeof(To) && fromStride == sizeof(From))
    copy(sizeof(To), sizeof(From));
  else
    copy(toStride, fromStride);
}

template <class T>
concept OfAPort = std::is_floating_point_v<T> || std::is_same_v<T, std::int64_t>;

Copier copierOf(Element to, Element from) {
  return withTypeOf(to, [&]<class To>(To) {
    return withTypeOf(from, []<class From>(From) -> Copier {
      constexpr bool isAllowed =
          !detail::ComplexNumber<From> && (std::is_integral_v<From> || !std::is_integral_v<To>);
      if constexpr (isAllowed && (std::is_same_v<To, From> || OfAPort<To> || OfAPort<From>))
        return convert<To, From>;
      else
        unreachable("the ports have been checked");
    });
  });
}

void copyNumbers(char *to, Element toElement, const char *from, Element fromElement,
                 std::ptrdiff_t fromStride, std::size_t count) {
  const std::ptrdiff_t size = sizeOf(toElement);
  if (!isComplex(fromElement))
    return copierOf(toElement, fromElement)(to, size, from, fromStride, count);
  for (const std::ptrdiff_t part : {0, 1})
    copierOf(partOf(toElement), partOf(fromElement))(
        to + part * size / 2, size, from + part * sizeOf(fromElement) / 2, fromStride, count);
}

void writeValue(char *to, Element element, const Value &number) {
  std::array<Cell, 2> cells{};
  writeCells(number, wideTypeOf(typeOf(number.type())), cells.data());
  copyNumbers(to, element, reinterpret_cast<const char *>(cells.data()),
              wideElementOf(number.type()), 0, 1);
}

} // namespace rpn
