#pragma once

#include "muParserCallback.h"
#include "muParserError.h"

#include <memory>

namespace mu {

namespace detail {
struct State;
} // namespace detail

/// Holds a formula and what its names mean. The first Eval() after any change compiles it, and
/// throws ParserError if it is wrong. Only one thread at a time may use a parser.
class MU_EXPORT ParserBase {
public:
  using exception_type = ParserError;

  ParserBase();
  /// The copy reads the same variables.
  ParserBase(const ParserBase &other);
  ParserBase &operator=(const ParserBase &other);
  virtual ~ParserBase();

  void SetExpr(const string_type &formula);
  /// With a space appended.
  const string_type &GetExpr() const;

  /// The last result.
  value_type Eval() const { return evaluate(*state); }
  /// All results, which stay until the next call.
  value_type *Eval(int &count) const;
  /// Each variable is the start of an array of `count` numbers.
  void Eval(value_type *results, int count);
  /// Of the formula that was last evaluated.
  int GetNumResults() const;

  void DefineVar(const string_type &name, value_type *address);
  void DefineConst(const string_type &name, value_type value);
  /// A formula that uses it is an error.
  void DefineStrConst(const string_type &name, const string_type &text);
  /// With `mayFold`, a call whose arguments are constant is made once, as the formula is compiled.
  template <class Function>
  void DefineFun(const string_type &name, Function function, bool mayFold = true) {
    defineFunction(name, ParserCallback(+function, mayFold));
  }
  template <class Function>
  void DefineFunUserData(const string_type &name, Function function, void *userData,
                         bool mayFold = true) {
    defineFunction(name, ParserCallback(+function, userData, mayFold));
  }
  void DefineOprt(const string_type &name, fun_type2 function, unsigned precedence = 0,
                  EOprtAssociativity associativity = oaLEFT, bool mayFold = false);
  /// An operator that stands before its operand.
  void DefineInfixOprt(const string_type &name, fun_type1 function, int precedence = prINFIX,
                       bool mayFold = true);
  void DefinePostfixOprt(const string_type &name, fun_type1 function, bool mayFold = true);
  /// It is asked for the address of each name that means nothing yet.
  void SetVarFactory(facfun_type factory, void *userData = nullptr);
  /// The latest is tried first, and decimal numbers last.
  void AddValIdent(identfun_type reader);

  void RemoveVar(const string_type &name);
  void ClearVar();
  void ClearConst();
  void ClearFun();
  void ClearOprt();
  void ClearInfixOprt();
  void ClearPostfixOprt();

  /// One that is not defined has a null address.
  const varmap_type &GetUsedVar() const;
  const varmap_type &GetVar() const;
  const valmap_type &GetConst() const;
  const funmap_type &GetFunDef() const;
  /// The built-in operators and brackets, up to a null pointer.
  const char_type **GetOprtDef() const;
  string_type GetVersion(EParserVersionInfo detail = pviFULL) const;

  /// As in muparser, these two hold for every parser of the process.
  void SetDecSep(char_type mark);
  void SetThousandsSep(char_type mark = 0);
  void SetArgSep(char_type separator);
  char_type GetArgSep() const;
  /// Resets all three.
  void ResetLocale();

  void DefineNameChars(const char_type *characters);
  void DefineOprtChars(const char_type *characters);
  void DefineInfixOprtChars(const char_type *characters);
  const char_type *ValidNameChars() const;
  const char_type *ValidOprtChars() const;
  const char_type *ValidInfixOprtChars() const;

  void EnableOptimizer(bool isOn = true);
  void EnableBuiltInOprt(bool isOn = true);
  bool HasBuiltInOprt() const;
  /// Does nothing, for there is no bytecode.
  static void EnableDebugDump(bool /*showsCode*/, bool /*showsStack*/) {}

protected:
  /// Calls the next four.
  void Init();
  virtual void InitCharSets() = 0;
  virtual void InitFun() = 0;
  virtual void InitConst() = 0;
  virtual void InitOprt() = 0;
  [[noreturn]] void Error(EErrorCodes code, int position = -1,
                          const string_type &token = string_type()) const;

private:
  void defineFunction(const string_type &name, const ParserCallback &callback);

  /// The shortest way to the result for the current formula. `state` keeps it up to date.
  value_type (*evaluate)(detail::State &) = nullptr;
  std::unique_ptr<detail::State> state;
};

} // namespace mu
