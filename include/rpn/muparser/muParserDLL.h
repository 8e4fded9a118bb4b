/* muparser's C interface, on RPN's compiler. Each function does what the member of mu::Parser with
 * the corresponding name does. None throws: an error is kept in the parser for mupError(), and the
 * function returns 0 or a null pointer. A string that a function returns is valid until the same
 * thread calls that function again. */
#pragma once
#ifndef RPN_MU_OWN_BUILD
#pragma GCC system_header
#endif

#include "muParserFixes.h"

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef _UNICODE
typedef wchar_t muChar_t;
#else
typedef char muChar_t;
#endif
typedef void *muParserHandle_t;
typedef int muBool_t;
typedef int muInt_t;
typedef double muFloat_t;

typedef void (*muErrorHandler_t)(muParserHandle_t parser);
typedef muFloat_t *(*muFacFun_t)(const muChar_t *name, void *userData);
typedef muInt_t (*muIdentFun_t)(const muChar_t *rest, muInt_t *position, muFloat_t *number);

static const int muOPRT_ASCT_LEFT = 0;
static const int muOPRT_ASCT_RIGHT = 1;
static const int muBASETYPE_FLOAT = 0;
static const int muBASETYPE_INT = 1;

#define RPN_MU_C(Result, Name, Params)                                                             \
  API_EXPORT_CXX Result Name Params __asm__(RPN_MU_SYMBOL "_" #Name);

/* clang-format off */
/* Gives a null pointer if the type is neither muBASETYPE_FLOAT nor muBASETYPE_INT. */
RPN_MU_C(muParserHandle_t, mupCreate, (int baseType))
RPN_MU_C(void, mupRelease, (muParserHandle_t parser))
RPN_MU_C(const muChar_t *, mupGetVersion, (muParserHandle_t parser))

RPN_MU_C(void, mupSetExpr, (muParserHandle_t parser, const muChar_t *formula))
RPN_MU_C(const muChar_t *, mupGetExpr, (muParserHandle_t parser))
RPN_MU_C(muFloat_t, mupEval, (muParserHandle_t parser))
RPN_MU_C(muFloat_t *, mupEvalMulti, (muParserHandle_t parser, int *count))
RPN_MU_C(void, mupEvalBulk, (muParserHandle_t parser, muFloat_t *results, int count))

/* These macros declare the types muFun0_t to muFun10_t and the functions mupDefineFun0 to
 * mupDefineFun10, where the number is that of the callback's numeric arguments. They do the same
 * for FunUserData, BulkFun and BulkFunUserData. StrFun and StrFunUserData go from 1 to 5, and their
 * number includes the string. */
#define RPN_MU_NUMBERS0
#define RPN_MU_NUMBERS1 , muFloat_t
#define RPN_MU_NUMBERS2 RPN_MU_NUMBERS1, muFloat_t
#define RPN_MU_NUMBERS3 RPN_MU_NUMBERS2, muFloat_t
#define RPN_MU_NUMBERS4 RPN_MU_NUMBERS3, muFloat_t
#define RPN_MU_NUMBERS5 RPN_MU_NUMBERS4, muFloat_t
#define RPN_MU_NUMBERS6 RPN_MU_NUMBERS5, muFloat_t
#define RPN_MU_NUMBERS7 RPN_MU_NUMBERS6, muFloat_t
#define RPN_MU_NUMBERS8 RPN_MU_NUMBERS7, muFloat_t
#define RPN_MU_NUMBERS9 RPN_MU_NUMBERS8, muFloat_t
#define RPN_MU_NUMBERS10 RPN_MU_NUMBERS9, muFloat_t
#define RPN_MU_UP_TO_5(Each) Each(1, 0) Each(2, 1) Each(3, 2) Each(4, 3) Each(5, 4)
#define RPN_MU_UP_TO_10(Each)                                                                      \
  RPN_MU_UP_TO_5(Each) Each(6, 5) Each(7, 6) Each(8, 7) Each(9, 8) Each(10, 9)

typedef muFloat_t (*muFun0_t)(void);
#define RPN_MU_PLAIN(Count, OneLess)                                                               \
  typedef muFloat_t (*muFun##Count##_t)(muFloat_t RPN_MU_NUMBERS##OneLess);
RPN_MU_UP_TO_10(RPN_MU_PLAIN)

#define RPN_MU_NUMERIC(Count, OneLess)                                                             \
  typedef muFloat_t (*muFunUserData##Count##_t)(void * RPN_MU_NUMBERS##Count);                     \
  typedef muFloat_t (*muBulkFun##Count##_t)(int, int RPN_MU_NUMBERS##Count);                       \
  typedef muFloat_t (*muBulkFunUserData##Count##_t)(void *, int, int RPN_MU_NUMBERS##Count);       \
  RPN_MU_C(void, mupDefineFun##Count, (muParserHandle_t parser, const muChar_t *name,              \
           muFun##Count##_t function, muBool_t mayFold))                                           \
  RPN_MU_C(void, mupDefineFunUserData##Count, (muParserHandle_t parser, const muChar_t *name,      \
           muFunUserData##Count##_t function, void *userData, muBool_t mayFold))                   \
  RPN_MU_C(void, mupDefineBulkFun##Count, (muParserHandle_t parser, const muChar_t *name,          \
           muBulkFun##Count##_t function))                                                         \
  RPN_MU_C(void, mupDefineBulkFunUserData##Count, (muParserHandle_t parser, const muChar_t *name,  \
           muBulkFunUserData##Count##_t function, void *userData))
RPN_MU_NUMERIC(0, 0)
RPN_MU_UP_TO_10(RPN_MU_NUMERIC)

#define RPN_MU_STRING(Count, OneLess)                                                              \
  typedef muFloat_t (*muStrFun##Count##_t)(const muChar_t * RPN_MU_NUMBERS##OneLess);              \
  typedef muFloat_t (*muStrFunUserData##Count##_t)(void *,                                         \
                                                   const muChar_t * RPN_MU_NUMBERS##OneLess);      \
  RPN_MU_C(void, mupDefineStrFun##Count, (muParserHandle_t parser, const muChar_t *name,           \
           muStrFun##Count##_t function))                                                          \
  RPN_MU_C(void, mupDefineStrFunUserData##Count, (muParserHandle_t parser, const muChar_t *name,   \
           muStrFunUserData##Count##_t function, void *userData))
RPN_MU_UP_TO_5(RPN_MU_STRING)

typedef muFloat_t (*muMultFun_t)(const muFloat_t *arguments, muInt_t count);
typedef muFloat_t (*muMultFunUserData_t)(void *, const muFloat_t *arguments, muInt_t count);
RPN_MU_C(void, mupDefineMultFun, (muParserHandle_t parser, const muChar_t *name,
         muMultFun_t function, muBool_t mayFold))
RPN_MU_C(void, mupDefineMultFunUserData, (muParserHandle_t parser, const muChar_t *name,
         muMultFunUserData_t function, void *userData, muBool_t mayFold))

RPN_MU_C(void, mupDefineOprt, (muParserHandle_t parser, const muChar_t *name, muFun2_t function,
         muInt_t precedence, muInt_t associativity, muBool_t mayFold))
RPN_MU_C(void, mupDefinePostfixOprt, (muParserHandle_t parser, const muChar_t *name,
         muFun1_t function, muBool_t mayFold))
/* As in muparser 2.3.3, `flag` sets the precedence: that of ||, or a lower one if it is 0. */
RPN_MU_C(void, mupDefineInfixOprt, (muParserHandle_t parser, const muChar_t *name,
         muFun1_t function, muBool_t flag))

RPN_MU_C(void, mupDefineVar, (muParserHandle_t parser, const muChar_t *name, muFloat_t *address))
RPN_MU_C(void, mupDefineBulkVar, (muParserHandle_t parser, const muChar_t *name, muFloat_t *array))
RPN_MU_C(void, mupDefineConst, (muParserHandle_t parser, const muChar_t *name, muFloat_t value))
RPN_MU_C(void, mupDefineStrConst, (muParserHandle_t parser, const muChar_t *name,
         const muChar_t *text))
RPN_MU_C(void, mupSetVarFactory, (muParserHandle_t parser, muFacFun_t factory, void *userData))
RPN_MU_C(void, mupAddValIdent, (muParserHandle_t parser, muIdentFun_t reader))
RPN_MU_C(void, mupRemoveVar, (muParserHandle_t parser, const muChar_t *name))
RPN_MU_C(void, mupClearVar, (muParserHandle_t parser))
RPN_MU_C(void, mupClearConst, (muParserHandle_t parser))
RPN_MU_C(void, mupClearOprt, (muParserHandle_t parser))
RPN_MU_C(void, mupClearFun, (muParserHandle_t parser))

/* These list the formula's variables, all variables, and the constants, sorted by name. An index
 * past the end gives a null name. */
RPN_MU_C(int, mupGetExprVarNum, (muParserHandle_t parser))
RPN_MU_C(int, mupGetVarNum, (muParserHandle_t parser))
RPN_MU_C(int, mupGetConstNum, (muParserHandle_t parser))
RPN_MU_C(void, mupGetExprVar, (muParserHandle_t parser, unsigned index, const muChar_t **name,
         muFloat_t **address))
RPN_MU_C(void, mupGetVar, (muParserHandle_t parser, unsigned index, const muChar_t **name,
         muFloat_t **address))
RPN_MU_C(void, mupGetConst, (muParserHandle_t parser, unsigned index, const muChar_t **name,
         muFloat_t *value))

RPN_MU_C(void, mupDefineNameChars, (muParserHandle_t parser, const muChar_t *characters))
RPN_MU_C(void, mupDefineOprtChars, (muParserHandle_t parser, const muChar_t *characters))
RPN_MU_C(void, mupDefineInfixOprtChars, (muParserHandle_t parser, const muChar_t *characters))
RPN_MU_C(void, mupSetArgSep, (muParserHandle_t parser, muChar_t separator))
RPN_MU_C(void, mupSetDecSep, (muParserHandle_t parser, muChar_t mark))
RPN_MU_C(void, mupSetThousandsSep, (muParserHandle_t parser, muChar_t mark))
RPN_MU_C(void, mupResetLocale, (muParserHandle_t parser))

/* Whether an error has happened since the last call of mupError() or mupErrorReset(). */
RPN_MU_C(muBool_t, mupError, (muParserHandle_t parser))
RPN_MU_C(void, mupErrorReset, (muParserHandle_t parser))
/* The handler is called at each error, before the function that has failed returns. */
RPN_MU_C(void, mupSetErrorHandler, (muParserHandle_t parser, muErrorHandler_t handler))
RPN_MU_C(const muChar_t *, mupGetErrorMsg, (muParserHandle_t parser))
RPN_MU_C(const muChar_t *, mupGetErrorToken, (muParserHandle_t parser))
RPN_MU_C(muInt_t, mupGetErrorCode, (muParserHandle_t parser))
RPN_MU_C(muInt_t, mupGetErrorPos, (muParserHandle_t parser))

/* A number on the heap, for a host whose language cannot take an address. It starts at 0. */
RPN_MU_C(muFloat_t *, mupCreateVar, (void))
RPN_MU_C(void, mupReleaseVar, (muFloat_t *variable))
/* clang-format on */

#ifdef __cplusplus
}
#endif
