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
    return static_cast<float>(static_cast<double>(number)); // As a scalar argument is rounded.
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

} // namespace rpn
