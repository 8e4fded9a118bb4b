#pragma once

#include "muParserDef.h"

#include <type_traits>

namespace mu {

namespace detail {
/// What comes before a callback's numbers, after any user data; or that they come as a list.
enum class Form { Plain, Bulk, List, String };

template <class... Params>
struct AreNumbers : std::true_type {};
template <class First, class... Rest>
struct AreNumbers<First, Rest...>
    : std::integral_constant<bool, std::is_same<First, value_type>::value &&
                                       AreNumbers<Rest...>::value> {};

template <Form TheForm, class... Numbers>
struct CheckedShape {
  static_assert(AreNumbers<Numbers...>::value && sizeof...(Numbers) <= 10,
                "a callback takes up to ten doubles, or a pointer to them and an int");
  static constexpr Form form = TheForm;
  static constexpr int count = TheForm == Form::List ? -1 : static_cast<int>(sizeof...(Numbers));
};
template <class... Params>
struct Shape : CheckedShape<Form::Plain, Params...> {};
template <class... Params>
struct Shape<int, int, Params...> : CheckedShape<Form::Bulk, Params...> {};
template <class... Params>
struct Shape<const char_type *, Params...> : CheckedShape<Form::String, Params...> {};
template <>
struct Shape<const value_type *, int> : CheckedShape<Form::List> {};

struct CallbackAccess;
} // namespace detail

/// A function or an operator of the host.
class ParserCallback {
public:
  ParserCallback() = default;
  template <class... Params>
  ParserCallback(value_type (*function)(Params...), bool mayFold, int precedence = -1,
                 EOprtAssociativity associativity = oaNONE)
      : address(reinterpret_cast<void *>(function)), form(detail::Shape<Params...>::form),
        count(detail::Shape<Params...>::count), precedence(precedence),
        associativity(associativity), mayFold(mayFold) {}
  template <class... Params>
  ParserCallback(value_type (*function)(void *, Params...), void *userData, bool mayFold)
      : address(reinterpret_cast<void *>(function)), userData(userData), hasUserData(true),
        form(detail::Shape<Params...>::form), count(detail::Shape<Params...>::count),
        mayFold(mayFold) {}

  bool IsOptimizable() const { return mayFold; }
  bool IsValid() const { return address && (userData || !hasUserData); }
  void *GetAddr() const { return address; }
  void *GetUserData() const { return userData; }
  int GetPri() const { return precedence; }
  EOprtAssociativity GetAssociativity() const { return associativity; }
  /// Of its numbers, or -1 for any.
  int GetArgc() const { return count; }

private:
  friend struct detail::CallbackAccess;

  void *address = nullptr;
  void *userData = nullptr;
  bool hasUserData = false;
  detail::Form form = detail::Form::Plain;
  int count = 0;
  int precedence = -1;
  EOprtAssociativity associativity = oaNONE;
  bool mayFold = false;
};

using funmap_type = std::map<string_type, ParserCallback>;

} // namespace mu
