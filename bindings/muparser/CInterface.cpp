#include "muParserDLL.h"

#include "Platform/Cancellation.h"
#include "muParser.h"
#include "muParserInt.h"

#include <utility>

namespace {

using mu::ParserBase;
using mu::string_type;

struct Handle {
  std::unique_ptr<ParserBase> parser;
  mu::ParserError error{};
  bool hasFailed = false;
  muErrorHandler_t handler = nullptr;
};

Handle &handleOf(muParserHandle_t parser) { return *static_cast<Handle *>(parser); }

/// Returns the result of `action`. If that throws, records the error and returns zero. The error
/// handler is called outside the catch block, since a host may leave the handler with longjmp.
template <class Action>
auto guarded(muParserHandle_t parser, Action action) {
  Handle &handle = handleOf(parser);
  try {
    return action(*handle.parser);
  } catch (const mu::ParserError &error) {
    handle.error = error;
  } catch (...) {
    rpn::rethrowIfThreadIsEnding();
    handle.error = mu::ParserError(mu::ecINTERNAL_ERROR);
  }
  handle.hasFailed = true;
  if (handle.handler)
    handle.handler(parser);
  return decltype(action(*handle.parser))();
}

/// Calls a member function that gives nothing.
template <auto Member, class... Arguments>
void forward(muParserHandle_t parser, Arguments... arguments) {
  guarded(parser, [&](ParserBase &target) { (target.*Member)(arguments...); });
}

/// Keeps a copy of the text until this thread's next call of `Function`.
template <auto Function>
const muChar_t *keep(const string_type &text) {
  thread_local string_type kept;
  kept = text;
  return kept.c_str();
}

template <auto List>
int countOf(muParserHandle_t parser) {
  return guarded(parser,
                 [](ParserBase &target) { return static_cast<int>((target.*List)().size()); });
}

template <auto Function, auto List, class Value>
void getEntry(muParserHandle_t parser, unsigned index, const muChar_t **name, Value *value) {
  *name = nullptr;
  *value = Value();
  guarded(parser, [&](ParserBase &target) {
    const auto &entries = (target.*List)();
    if (index >= entries.size())
      return;
    const auto entry = std::next(entries.begin(), index);
    *name = keep<Function>(entry->first);
    *value = entry->second;
  });
}

template <class Function>
void define(muParserHandle_t parser, const muChar_t *name, Function function, muBool_t mayFold) {
  forward<&ParserBase::DefineFun<Function>>(parser, name, function, mayFold != 0);
}

template <class Function>
void define(muParserHandle_t parser, const muChar_t *name, Function function, void *userData,
            muBool_t mayFold) {
  forward<&ParserBase::DefineFunUserData<Function>>(parser, name, function, userData, mayFold != 0);
}

} // namespace

muParserHandle_t mupCreate(int baseType) {
  try {
    if (baseType == muBASETYPE_FLOAT)
      return new Handle{std::make_unique<mu::Parser>()};
    return baseType == muBASETYPE_INT ? new Handle{std::make_unique<mu::ParserInt>()} : nullptr;
  } catch (const std::bad_alloc &) {
    return nullptr;
  }
}

void mupRelease(muParserHandle_t parser) { delete static_cast<Handle *>(parser); }

const muChar_t *mupGetVersion(muParserHandle_t parser) {
  return guarded(parser,
                 [](ParserBase &target) { return keep<mupGetVersion>(target.GetVersion()); });
}

void mupSetExpr(muParserHandle_t parser, const muChar_t *formula) {
  forward<&ParserBase::SetExpr>(parser, formula);
}

const muChar_t *mupGetExpr(muParserHandle_t parser) {
  return guarded(parser, [](ParserBase &target) { return keep<mupGetExpr>(target.GetExpr()); });
}

muFloat_t mupEval(muParserHandle_t parser) {
  return guarded(parser, [](ParserBase &target) { return target.Eval(); });
}

muFloat_t *mupEvalMulti(muParserHandle_t parser, int *count) {
  return guarded(parser, [&](ParserBase &target) {
    return count ? target.Eval(*count)
                 : throw mu::ParserError(_T("The pointer to the count is null."));
  });
}

void mupEvalBulk(muParserHandle_t parser, muFloat_t *results, int count) {
  guarded(parser, [&](ParserBase &target) { target.Eval(results, count); });
}

#define DEFINE_NUMERIC(Count, OneLess)                                                             \
  void mupDefineFun##Count(muParserHandle_t parser, const muChar_t *name,                          \
                           muFun##Count##_t function, muBool_t mayFold) {                          \
    define(parser, name, function, mayFold);                                                       \
  }                                                                                                \
  void mupDefineFunUserData##Count(muParserHandle_t parser, const muChar_t *name,                  \
                                   muFunUserData##Count##_t function, void *userData,              \
                                   muBool_t mayFold) {                                             \
    define(parser, name, function, userData, mayFold);                                             \
  }                                                                                                \
  DEFINE_UNFOLDED(BulkFun, Count)
#define DEFINE_STRING(Count, OneLess) DEFINE_UNFOLDED(StrFun, Count)
#define DEFINE_UNFOLDED(Kind, Count)                                                               \
  void mupDefine##Kind##Count(muParserHandle_t parser, const muChar_t *name,                       \
                              mu##Kind##Count##_t function) {                                      \
    define(parser, name, function, 0);                                                             \
  }                                                                                                \
  void mupDefine##Kind##UserData##Count(muParserHandle_t parser, const muChar_t *name,             \
                                        mu##Kind##UserData##Count##_t function, void *userData) {  \
    define(parser, name, function, userData, 0);                                                   \
  }
DEFINE_NUMERIC(0, 0)
RPN_MU_UP_TO_10(DEFINE_NUMERIC)
RPN_MU_UP_TO_5(DEFINE_STRING)

void mupDefineMultFun(muParserHandle_t parser, const muChar_t *name, muMultFun_t function,
                      muBool_t mayFold) {
  define(parser, name, function, mayFold);
}
void mupDefineMultFunUserData(muParserHandle_t parser, const muChar_t *name,
                              muMultFunUserData_t function, void *userData, muBool_t mayFold) {
  define(parser, name, function, userData, mayFold);
}

void mupDefineOprt(muParserHandle_t parser, const muChar_t *name, muFun2_t function,
                   muInt_t precedence, muInt_t associativity, muBool_t mayFold) {
  forward<&ParserBase::DefineOprt>(parser, name, function, precedence,
                                   associativity == muOPRT_ASCT_RIGHT ? mu::oaRIGHT : mu::oaLEFT,
                                   mayFold != 0);
}
void mupDefinePostfixOprt(muParserHandle_t parser, const muChar_t *name, muFun1_t function,
                          muBool_t mayFold) {
  forward<&ParserBase::DefinePostfixOprt>(parser, name, function, mayFold != 0);
}
void mupDefineInfixOprt(muParserHandle_t parser, const muChar_t *name, muFun1_t function,
                        muBool_t flag) {
  forward<&ParserBase::DefineInfixOprt>(parser, name, function, flag != 0 ? mu::prLOR : 0, true);
}

void mupDefineVar(muParserHandle_t parser, const muChar_t *name, muFloat_t *address) {
  forward<&ParserBase::DefineVar>(parser, name, address);
}
void mupDefineBulkVar(muParserHandle_t parser, const muChar_t *name, muFloat_t *array) {
  mupDefineVar(parser, name, array);
}
void mupDefineConst(muParserHandle_t parser, const muChar_t *name, muFloat_t value) {
  forward<&ParserBase::DefineConst>(parser, name, value);
}
void mupDefineStrConst(muParserHandle_t parser, const muChar_t *name, const muChar_t *text) {
  forward<&ParserBase::DefineStrConst>(parser, name, text);
}
void mupSetVarFactory(muParserHandle_t parser, muFacFun_t factory, void *userData) {
  forward<&ParserBase::SetVarFactory>(parser, factory, userData);
}
void mupAddValIdent(muParserHandle_t parser, muIdentFun_t reader) {
  forward<&ParserBase::AddValIdent>(parser, reader);
}
void mupRemoveVar(muParserHandle_t parser, const muChar_t *name) {
  forward<&ParserBase::RemoveVar>(parser, name);
}
void mupClearVar(muParserHandle_t parser) { forward<&ParserBase::ClearVar>(parser); }
void mupClearConst(muParserHandle_t parser) { forward<&ParserBase::ClearConst>(parser); }
void mupClearOprt(muParserHandle_t parser) { forward<&ParserBase::ClearOprt>(parser); }
void mupClearFun(muParserHandle_t parser) { forward<&ParserBase::ClearFun>(parser); }

int mupGetExprVarNum(muParserHandle_t parser) { return countOf<&ParserBase::GetUsedVar>(parser); }
int mupGetVarNum(muParserHandle_t parser) { return countOf<&ParserBase::GetVar>(parser); }
int mupGetConstNum(muParserHandle_t parser) { return countOf<&ParserBase::GetConst>(parser); }
void mupGetExprVar(muParserHandle_t parser, unsigned index, const muChar_t **name,
                   muFloat_t **address) {
  getEntry<mupGetExprVar, &ParserBase::GetUsedVar>(parser, index, name, address);
}
void mupGetVar(muParserHandle_t parser, unsigned index, const muChar_t **name,
               muFloat_t **address) {
  getEntry<mupGetVar, &ParserBase::GetVar>(parser, index, name, address);
}
void mupGetConst(muParserHandle_t parser, unsigned index, const muChar_t **name, muFloat_t *value) {
  getEntry<mupGetConst, &ParserBase::GetConst>(parser, index, name, value);
}

void mupDefineNameChars(muParserHandle_t parser, const muChar_t *characters) {
  forward<&ParserBase::DefineNameChars>(parser, characters);
}
void mupDefineOprtChars(muParserHandle_t parser, const muChar_t *characters) {
  forward<&ParserBase::DefineOprtChars>(parser, characters);
}
void mupDefineInfixOprtChars(muParserHandle_t parser, const muChar_t *characters) {
  forward<&ParserBase::DefineInfixOprtChars>(parser, characters);
}
void mupSetArgSep(muParserHandle_t parser, muChar_t separator) {
  forward<&ParserBase::SetArgSep>(parser, separator);
}
void mupSetDecSep(muParserHandle_t parser, muChar_t mark) {
  forward<&ParserBase::SetDecSep>(parser, mark);
}
void mupSetThousandsSep(muParserHandle_t parser, muChar_t mark) {
  forward<&ParserBase::SetThousandsSep>(parser, mark);
}
void mupResetLocale(muParserHandle_t parser) { forward<&ParserBase::ResetLocale>(parser); }

muBool_t mupError(muParserHandle_t parser) {
  return std::exchange(handleOf(parser).hasFailed, false) ? 1 : 0;
}
void mupErrorReset(muParserHandle_t parser) { handleOf(parser).hasFailed = false; }
void mupSetErrorHandler(muParserHandle_t parser, muErrorHandler_t handler) {
  handleOf(parser).handler = handler;
}
const muChar_t *mupGetErrorMsg(muParserHandle_t parser) {
  return keep<mupGetErrorMsg>(handleOf(parser).error.GetMsg());
}
const muChar_t *mupGetErrorToken(muParserHandle_t parser) {
  return keep<mupGetErrorToken>(handleOf(parser).error.GetToken());
}
muInt_t mupGetErrorCode(muParserHandle_t parser) { return handleOf(parser).error.GetCode(); }
muInt_t mupGetErrorPos(muParserHandle_t parser) { return handleOf(parser).error.GetPos(); }

muFloat_t *mupCreateVar() { return new (std::nothrow) muFloat_t(); }
void mupReleaseVar(muFloat_t *variable) { delete variable; }
