#pragma once
#ifndef RPN_MU_OWN_BUILD
#pragma GCC system_header
#endif

#include "muParserDef.h"

#include <type_traits>

namespace rpn_muparser {

template <class... Params>
struct AreNumbers : std::true_type {};
template <class First, class... Rest>
struct AreNumbers<First, Rest...>
    : std::integral_constant<bool,
                             std::is_same<First, double>::value && AreNumbers<Rest...>::value> {};

template <mu::ECmdCode Code, class... Numbers>
struct CheckedShape {
  static_assert(AreNumbers<Numbers...>::value && sizeof...(Numbers) <= 10,
                "a callback takes up to ten doubles, or a pointer to them and an int");
  static constexpr mu::ECmdCode code = Code;
  static constexpr int count = static_cast<int>(sizeof...(Numbers));
};
/// Deduces a callback's kind and its number of numeric arguments from its parameters, leaving out
/// any user data.
template <class... Params>
struct Shape : CheckedShape<mu::cmFUNC, Params...> {};
template <class... Params>
struct Shape<int, int, Params...> : CheckedShape<mu::cmFUNC_BULK, Params...> {};
template <class... Params>
struct Shape<const mu::char_type *, Params...> : CheckedShape<mu::cmFUNC_STR, Params...> {};
template <>
struct Shape<const double *, int> : CheckedShape<mu::cmFUNC> {
  static constexpr int count = -1;
};

} // namespace rpn_muparser

namespace mu {

/// A function or an operator of the host.
class ParserCallback {
public:
  RPN_MU_TAG ParserCallback() = default;
  template <class... Params>
  RPN_MU_TAG ParserCallback(value_type (*function)(Params...), bool mayFold, int precedence = -1,
                            EOprtAssociativity associativity = oaNONE)
      : address(reinterpret_cast<void *>(function)),
        code(associativity == oaNONE ? ECmdCode(rpn_muparser::Shape<Params...>::code) : cmOPRT_BIN),
        count(rpn_muparser::Shape<Params...>::count), precedence(precedence),
        associativity(associativity), mayFold(mayFold) {}
  RPN_MU_TAG ParserCallback(fun_type1 function, bool mayFold, int precedence, ECmdCode code)
      : address(reinterpret_cast<void *>(function)), code(code), count(1), precedence(precedence),
        mayFold(mayFold) {}
  template <class... Params>
  RPN_MU_TAG ParserCallback(value_type (*function)(void *, Params...), void *userData, bool mayFold)
      : address(reinterpret_cast<void *>(function)), userData(userData), needsUserData(true),
        code(rpn_muparser::Shape<Params...>::code), count(rpn_muparser::Shape<Params...>::count),
        mayFold(mayFold) {}

  RPN_MU_TAG ParserCallback *Clone() const { return new ParserCallback(*this); }
  RPN_MU_TAG bool IsOptimizable() const { return mayFold; }
  RPN_MU_TAG bool IsValid() const { return address && (userData || !needsUserData); }
  RPN_MU_TAG void *GetAddr() const { return address; }
  RPN_MU_TAG void *GetUserData() const { return userData; }
  RPN_MU_TAG ECmdCode GetCode() const { return code; }
  /// The type of its first argument.
  RPN_MU_TAG ETypeCode GetType() const {
    return code == cmUNKNOWN ? tpVOID : code == cmFUNC_STR ? tpSTR : tpDBL;
  }
  RPN_MU_TAG int GetPri() const { return precedence; }
  RPN_MU_TAG EOprtAssociativity GetAssociativity() const { return associativity; }
  /// The number of its numeric arguments, or -1 if it takes a list.
  RPN_MU_TAG int GetArgc() const { return count; }

private:
  void *address = nullptr;
  void *userData = nullptr;
  bool needsUserData = false;
  ECmdCode code = cmUNKNOWN;
  int count = 0;
  int precedence = -1;
  EOprtAssociativity associativity = oaNONE;
  bool mayFold = false;
};

using funmap_type = std::map<string_type, ParserCallback>;

} // namespace mu
