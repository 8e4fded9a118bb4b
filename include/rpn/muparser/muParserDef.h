// The types and constants of muparser's interface.
#pragma once

// Hosts rely on getting these.
#include <cmath>
#include <iostream>
#include <map>
#include <sstream>
#include <string>
#include <vector>

#ifdef _UNICODE
#error "RPN's muparser takes narrow strings; compile without _UNICODE"
#endif
#ifndef _T
#define _T(text) text // NOLINT(bugprone-reserved-identifier)
#endif
#define MU_EXPORT __attribute__((visibility("default")))
#define MUP_BASETYPE double
#define MUP_STRING_TYPE std::string
#define MUP_ASSERT(condition)                                                                      \
  if (!(condition))                                                                                \
    throw ::mu::ParserError(::mu::ecINTERNAL_ERROR, -1, #condition);

namespace mu {

using value_type = double;
using char_type = char;
using string_type = std::string;
using stringstream_type = std::stringstream;
using varmap_type = std::map<string_type, value_type *>;
using valmap_type = std::map<string_type, value_type>;

inline std::ostream &console() { return std::cout; }
inline std::istream &console_in() { return std::cin; }

enum EErrorCodes {
  ecUNDEFINED = -1,
#define MU_ERROR(Code, Message) Code,
#include "muParserErrors.def"
  ecCOUNT
};
enum EParserVersionInfo { pviBRIEF, pviFULL };
enum EOprtAssociativity { oaLEFT, oaRIGHT, oaNONE };
enum EOprtPrecedence {
  prLOR = 1,
  prLAND,
  prLOGIC,
  prCMP,
  prADD_SUB,
  prMUL_DIV,
  prPOW,
  prINFIX = prMUL_DIV,
  prPOSTFIX = prMUL_DIV
};

namespace detail {
/// A pointer to a function of the `Leading` parameters and `Count` numbers.
template <int Count, class... Leading>
struct Pointer : Pointer<Count - 1, Leading..., value_type> {};
template <class... Params>
struct Pointer<0, Params...> {
  using type = value_type (*)(Params...);
};
} // namespace detail

#define MU_POINTERS(Count)                                                                         \
  using fun_type##Count = detail::Pointer<Count>::type;                                            \
  using fun_userdata_type##Count = detail::Pointer<Count, void *>::type;                           \
  using bulkfun_type##Count = detail::Pointer<Count, int, int>::type;                              \
  using bulkfun_userdata_type##Count = detail::Pointer<Count, void *, int, int>::type;
#define MU_STRING_POINTERS(Count)                                                                  \
  using strfun_type##Count = detail::Pointer<Count - 1, const char_type *>::type;                  \
  using strfun_userdata_type##Count = detail::Pointer<Count - 1, void *, const char_type *>::type;
// clang-format off
MU_POINTERS(0) MU_POINTERS(1) MU_POINTERS(2) MU_POINTERS(3) MU_POINTERS(4) MU_POINTERS(5)
MU_POINTERS(6) MU_POINTERS(7) MU_POINTERS(8) MU_POINTERS(9) MU_POINTERS(10)
MU_STRING_POINTERS(1) MU_STRING_POINTERS(2) MU_STRING_POINTERS(3)
MU_STRING_POINTERS(4) MU_STRING_POINTERS(5) MU_STRING_POINTERS(6)
#undef MU_POINTERS
#undef MU_STRING_POINTERS

using multfun_type = value_type (*)(const value_type *arguments, int count);
using multfun_userdata_type = value_type (*)(void *, const value_type *arguments, int count);
/// Gives 1 if `rest` starts with a number, which it stores and adds the length of to `position`.
using identfun_type = int (*)(const char_type *rest, int *position, value_type *number);
using facfun_type = value_type *(*)(const char_type *name, void *userData);
// clang-format on

constexpr int MaxLenExpression = 20000;
constexpr int MaxLenIdentifier = 100;

} // namespace mu
