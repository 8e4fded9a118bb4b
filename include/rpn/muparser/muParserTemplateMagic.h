// The standard functions, for a host that wants to define one under another name. In a formula they
// compile to RPN's built-ins rather than to callbacks.
#pragma once
#ifndef RPN_MU_OWN_BUILD
#pragma GCC system_header
#endif

#include "muParserError.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <type_traits>

namespace mu {

template <class T>
struct RPN_MU_TAG TypeInfo {
  static bool IsInteger() { return std::is_integral<T>::value; }
};

template <class T>
struct API_EXPORT_CXX RPN_MU_TAG MathImpl {
  static T Sin(T x) { return std::sin(x); }
  static T Cos(T x) { return std::cos(x); }
  static T Tan(T x) { return std::tan(x); }
  static T ASin(T x) { return std::asin(x); }
  static T ACos(T x) { return std::acos(x); }
  static T ATan(T x) { return std::atan(x); }
  static T Sinh(T x) { return std::sinh(x); }
  static T Cosh(T x) { return std::cosh(x); }
  static T Tanh(T x) { return std::tanh(x); }
  static T ASinh(T x) { return std::asinh(x); }
  static T ACosh(T x) { return std::acosh(x); }
  static T ATanh(T x) { return std::atanh(x); }
  static T Log(T x) { return std::log(x); }
  static T Log2(T x) { return std::log2(x); }
  static T Log10(T x) { return std::log10(x); }
  static T Exp(T x) { return std::exp(x); }
  static T Sqrt(T x) { return std::sqrt(x); }
  static T Abs(T x) { return std::abs(x); }
  static T ATan2(T y, T x) { return std::atan2(y, x); }
  static T Pow(T base, T exponent) { return std::pow(base, exponent); }
  static T Rint(T x) { return std::floor(x + T(0.5)); }
  static T Sign(T x) { return T(x > 0) - T(x < 0); }
  static T UnaryMinus(T x) { return -x; }
  static T UnaryPlus(T x) { return x; }

  /// Each of these throws ParserError if the list is empty.
  static T Sum(const T *list, int count) {
    const T *end = endOf(list, count);
    return std::accumulate(list + 1, end, *list);
  }
  static T Avg(const T *list, int count) { return Sum(list, count) / T(count); }
  static T Min(const T *list, int count) { return *std::min_element(list, endOf(list, count)); }
  static T Max(const T *list, int count) { return *std::max_element(list, endOf(list, count)); }

  static constexpr T CONST_PI = T(3.141592653589793);
  static constexpr T CONST_E = T(2.718281828459045);

private:
  static const T *endOf(const T *list, int count) {
    return count > 0 ? list + count
                     : throw ParserError(_T("The function needs at least one number."));
  }
};

} // namespace mu
