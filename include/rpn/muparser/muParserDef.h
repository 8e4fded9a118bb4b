// The types and constants of muparser's interface.
#pragma once
#ifndef RPN_MU_OWN_BUILD
#pragma GCC system_header
#endif

#include "muParserFixes.h"

// muparser's headers include these, and hosts rely on that.
#include <algorithm>
#include <cassert>
#include <climits>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <list>
#include <locale>
#include <map>
#include <memory>
#include <sstream>
#include <stack>
#include <stdexcept>
#include <string>
#include <vector>

#ifdef _UNICODE
#define MUP_STRING_TYPE std::wstring
#define RPN_MU_TEXT(text) L##text
#define RPN_MU_STREAM(name) std::w##name
#else
#define MUP_STRING_TYPE std::string
#define RPN_MU_TEXT(text) text
#define RPN_MU_STREAM(name) std::name
#endif
#ifndef _T
#define _T(text) RPN_MU_TEXT(text) // NOLINT(bugprone-reserved-identifier)
#endif
#define MUP_BASETYPE double
// Hosts test this guard of the real header to learn whether they have muparser.
#define MUP_DEF_H
#define MUP_ASSERT(condition)                                                                      \
  if (!(condition))                                                                                \
    throw ::mu::ParserError(::mu::ecINTERNAL_ERROR, -1, _T(#condition));

// Names that muparser lacks stay out of `mu`, which hosts open with `using namespace`.
namespace rpn_muparser {
/// A pointer to a function of the `Leading` parameters and `Count` numbers.
template <int Count, class... Leading>
struct Pointer : Pointer<Count - 1, Leading..., double> {};
template <class... Params>
struct Pointer<0, Params...> {
  using type = double (*)(Params...);
};
} // namespace rpn_muparser

namespace mu {

using value_type = double;
using string_type = MUP_STRING_TYPE;
using char_type = string_type::value_type;
using stringstream_type = std::basic_stringstream<char_type>;
using varmap_type = std::map<string_type, value_type *>;
using valmap_type = std::map<string_type, value_type>;
using strmap_type = std::map<string_type, std::size_t>;

RPN_MU_TAG inline std::basic_ostream<char_type> &console() { return RPN_MU_STREAM(cout); }
RPN_MU_TAG inline std::basic_istream<char_type> &console_in() { return RPN_MU_STREAM(cin); }

// clang-format off
/// The kinds of muparser's tokens. Here they only tell what a ParserCallback is.
enum ECmdCode {
  cmLE, cmGE, cmNEQ, cmEQ, cmLT, cmGT, cmADD, cmSUB, cmMUL, cmDIV, cmPOW, cmLAND, cmLOR, cmASSIGN,
  cmBO, cmBC, cmIF, cmELSE, cmENDIF, cmARG_SEP, cmVAR, cmVAL, cmVARPOW2, cmVARPOW3, cmVARPOW4,
  cmVARMUL, cmFUNC, cmFUNC_STR, cmFUNC_BULK, cmSTRING, cmOPRT_BIN, cmOPRT_POSTFIX, cmOPRT_INFIX,
  cmEND, cmUNKNOWN
};
// clang-format on
enum ETypeCode { tpSTR, tpDBL, tpVOID };
enum EErrorCodes {
  ecUNDEFINED = -1,
#define RPN_MU_ERROR(Code, Message) Code,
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

#define RPN_MU_POINTERS(Count)                                                                     \
  using fun_type##Count = rpn_muparser::Pointer<Count>::type;                                      \
  using fun_userdata_type##Count = rpn_muparser::Pointer<Count, void *>::type;                     \
  using bulkfun_type##Count = rpn_muparser::Pointer<Count, int, int>::type;                        \
  using bulkfun_userdata_type##Count = rpn_muparser::Pointer<Count, void *, int, int>::type;
#define RPN_MU_STRING_POINTERS(Count)                                                              \
  using strfun_type##Count = rpn_muparser::Pointer<Count - 1, const char_type *>::type;            \
  using strfun_userdata_type##Count =                                                              \
      rpn_muparser::Pointer<Count - 1, void *, const char_type *>::type;
// clang-format off
RPN_MU_POINTERS(0) RPN_MU_POINTERS(1) RPN_MU_POINTERS(2) RPN_MU_POINTERS(3) RPN_MU_POINTERS(4) RPN_MU_POINTERS(5)
RPN_MU_POINTERS(6) RPN_MU_POINTERS(7) RPN_MU_POINTERS(8) RPN_MU_POINTERS(9) RPN_MU_POINTERS(10)
RPN_MU_STRING_POINTERS(1) RPN_MU_STRING_POINTERS(2) RPN_MU_STRING_POINTERS(3)
RPN_MU_STRING_POINTERS(4) RPN_MU_STRING_POINTERS(5) RPN_MU_STRING_POINTERS(6)
#undef RPN_MU_POINTERS
#undef RPN_MU_STRING_POINTERS

using erased_fun_type = void (*)();
using multfun_type = value_type (*)(const value_type *arguments, int count);
using multfun_userdata_type = value_type (*)(void *, const value_type *arguments, int count);
/// If `rest` starts with a number, stores it, adds its length to `position`, and returns 1.
using identfun_type = int (*)(const char_type *rest, int *position, value_type *number);
using facfun_type = value_type *(*)(const char_type *name, void *userData);
// clang-format on

constexpr int MaxLenExpression = 20000;
constexpr int MaxLenIdentifier = 100;
// Build scripts read the version out of this line with a regular expression, so it keeps its form.
// NOLINTBEGIN(bugprone-throwing-static-initialization)
static const string_type ParserVersion = string_type(_T("2.3.3 (Release)"));
static const string_type ParserVersionDate = string_type(_T("20220122"));
// NOLINTEND(bugprone-throwing-static-initialization)

} // namespace mu
