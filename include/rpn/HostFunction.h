// What a host supplies for a program's `extern fn`.
#pragma once

#include "rpn/Value.h"

#include <complex>
#include <functional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace rpn {

namespace detail {
template <class T>
consteval ValueType valueTypeOf() {
  using Plain = std::remove_cvref_t<T>;
  if constexpr (std::is_same_v<Plain, double>) {
    return ValueType::Float;
  } else if constexpr (std::is_same_v<Plain, float>) {
    return ValueType::Float32;
  } else if constexpr (std::is_same_v<Plain, std::complex<double>>) {
    return ValueType::Complex;
  } else if constexpr (std::is_same_v<Plain, std::complex<float>>) {
    return ValueType::Complex64;
  } else {
    static_assert(
        std::signed_integral<Plain> && sizeof(Plain) == sizeof(std::int64_t),
        "rpn: parameters and results must be double, float, their std::complex, or std::int64_t");
    return ValueType::Int;
  }
}
} // namespace detail

/// A pure function depends on its arguments alone and has no effect, so that calls to it may be
/// folded, shared, dropped, or made from several threads at once.
enum class Purity { Impure, Pure };

struct HostFunction {
  using Callback = std::function<Value(std::span<const Value>)>;

  /// Wraps a function or lambda whose parameters and result are `double`, `float`, their
  /// `std::complex`, or `std::int64_t`.
  template <class Callable>
  HostFunction(std::string externName, Callable callable, Purity promise = Purity::Impure)
      : name(std::move(externName)), purity(promise) {
    adopt(std::function(std::move(callable)));
  }

  /// Wraps a callback whose signature is known only at run time.
  HostFunction(std::string externName, std::vector<ValueType> paramTypes, ValueType resultType,
               Callback callable, Purity promise = Purity::Impure)
      : name(std::move(externName)), params(std::move(paramTypes)), result(resultType),
        callback(std::move(callable)), purity(promise) {}

  std::string name;
  std::vector<ValueType> params;
  ValueType result = ValueType::Float;
  Callback callback;
  Purity purity;

private:
  template <class T>
  static auto unwrap(const Value &value) {
    using Plain = std::remove_cvref_t<T>;
    if constexpr (std::integral<Plain>)
      return value.asInt();
    else if constexpr (std::floating_point<Plain>)
      return static_cast<Plain>(value.asFloat());
    else
      return static_cast<Plain>(value.asComplex());
  }

  template <class Result, class... Params>
  void adopt(std::function<Result(Params...)> typed) {
    params = {detail::valueTypeOf<Params>()...};
    result = detail::valueTypeOf<Result>();
    callback = [typed = std::move(typed)](std::span<const Value> arguments) {
      return [&]<std::size_t... I>(std::index_sequence<I...>) -> Value {
        return typed(unwrap<Params>(arguments[I])...);
      }(std::index_sequence_for<Params...>{});
    };
  }
};

} // namespace rpn
