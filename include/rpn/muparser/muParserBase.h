#pragma once
#ifndef RPN_MU_OWN_BUILD
#pragma GCC system_header
#endif

#include "muParserCallback.h"
#include "muParserError.h"

namespace rpn_muparser {
struct State;
} // namespace rpn_muparser

namespace mu {

/// Holds a formula and the definitions of its names. The first Eval() after either has changed
/// compiles the formula, and throws ParserError if it is wrong. Only one thread at a time may use a
/// parser.
class API_EXPORT_CXX ParserBase {
public:
  using exception_type = ParserError;

  RPN_MU_TAG ParserBase();
  /// The copy reads the same variables.
  RPN_MU_TAG ParserBase(const ParserBase &other);
  RPN_MU_TAG ParserBase &operator=(const ParserBase &other);
  RPN_MU_TAG virtual ~ParserBase();

  RPN_MU_TAG void SetExpr(const string_type &formula);
  /// The formula, with a space appended.
  RPN_MU_TAG const string_type &GetExpr() const;

  /// Evaluates the formula, and returns the last of its results.
  RPN_MU_TAG value_type Eval() const { return evaluate(*state); }
  /// Returns all results, and stores their number in `count`. They are valid until the next call.
  RPN_MU_TAG value_type *Eval(int &count) const;
  /// Bulk mode: evaluates `count` rows. Each variable must point to an array of `count` numbers.
  RPN_MU_TAG void Eval(value_type *results, int count);
  /// The number of results of the formula that Eval() or GetUsedVar() last parsed.
  RPN_MU_TAG int GetNumResults() const;

  RPN_MU_TAG void DefineVar(const string_type &name, value_type *address);
  RPN_MU_TAG void DefineConst(const string_type &name, value_type value);
  /// Defines a string constant, to be the first argument of a function that takes a string.
  RPN_MU_TAG void DefineStrConst(const string_type &name, const string_type &text);
  /// With `mayFold`, a call whose arguments are constant is made once, as the formula is compiled.
  /// Bulk functions, and those that take a list or a string, are never folded.
  template <class Function>
  RPN_MU_TAG void DefineFun(const string_type &name, Function function, bool mayFold = true) {
    defineFunction(name, ParserCallback(+function, mayFold));
  }
  template <class Function>
  RPN_MU_TAG void DefineFunUserData(const string_type &name, Function function, void *userData,
                                    bool mayFold = true) {
    defineFunction(name, ParserCallback(+function, userData, mayFold));
  }
  RPN_MU_TAG void DefineOprt(const string_type &name, fun_type2 function, unsigned precedence = 0,
                             EOprtAssociativity associativity = oaLEFT, bool mayFold = false);
  /// Defines a prefix operator, which muparser calls "infix".
  RPN_MU_TAG void DefineInfixOprt(const string_type &name, fun_type1 function,
                                  int precedence = prINFIX, bool mayFold = true);
  RPN_MU_TAG void DefinePostfixOprt(const string_type &name, fun_type1 function,
                                    bool mayFold = true);
  /// `factory` is asked for the address of a new variable for each undefined name.
  RPN_MU_TAG void SetVarFactory(facfun_type factory, void *userData = nullptr);
  /// Adds a reader of numbers. The latest reader is tried first, and decimal numbers last.
  RPN_MU_TAG void AddValIdent(identfun_type reader);

  RPN_MU_TAG void RemoveVar(const string_type &name);
  RPN_MU_TAG void ClearVar();
  RPN_MU_TAG void ClearConst();
  RPN_MU_TAG void ClearFun();
  RPN_MU_TAG void ClearOprt();
  RPN_MU_TAG void ClearInfixOprt();
  RPN_MU_TAG void ClearPostfixOprt();

  /// The variables that the formula uses. An undefined variable has a null address.
  RPN_MU_TAG const varmap_type &GetUsedVar() const;
  RPN_MU_TAG const varmap_type &GetVar() const;
  RPN_MU_TAG const valmap_type &GetConst() const;
  RPN_MU_TAG const funmap_type &GetFunDef() const;
  /// The built-in operators and brackets, as an array that ends with a null pointer.
  RPN_MU_TAG const char_type **GetOprtDef() const;
  RPN_MU_TAG string_type GetVersion(EParserVersionInfo detail = pviFULL) const;

  /// As in muparser, these two hold for every parser of the process.
  RPN_MU_TAG void SetDecSep(char_type mark);
  RPN_MU_TAG void SetThousandsSep(char_type mark = 0);
  RPN_MU_TAG void SetArgSep(char_type separator);
  RPN_MU_TAG char_type GetArgSep() const;
  /// Resets the decimal mark, the thousands mark and the separator of arguments.
  RPN_MU_TAG void ResetLocale();

  RPN_MU_TAG void DefineNameChars(const char_type *characters);
  RPN_MU_TAG void DefineOprtChars(const char_type *characters);
  RPN_MU_TAG void DefineInfixOprtChars(const char_type *characters);
  RPN_MU_TAG const char_type *ValidNameChars() const;
  RPN_MU_TAG const char_type *ValidOprtChars() const;
  RPN_MU_TAG const char_type *ValidInfixOprtChars() const;

  RPN_MU_TAG void EnableOptimizer(bool isOn = true);
  RPN_MU_TAG void EnableBuiltInOprt(bool isOn = true);
  RPN_MU_TAG bool HasBuiltInOprt() const;
  /// Does nothing, for there is no bytecode.
  RPN_MU_TAG static void EnableDebugDump(bool /*showsCode*/, bool /*showsStack*/) {}

protected:
  /// Calls InitCharSets(), InitFun(), InitConst() and InitOprt().
  RPN_MU_TAG void Init();
  RPN_MU_TAG virtual void InitCharSets() = 0;
  RPN_MU_TAG virtual void InitFun() = 0;
  RPN_MU_TAG virtual void InitConst() = 0;
  RPN_MU_TAG virtual void InitOprt() = 0;
  /// Called for each mention of a variable as the formula is parsed. Unlike in muparser, an
  /// override must not change its arguments.
  RPN_MU_TAG virtual void OnDetectVar(string_type *formula, int &begin, int &end);
  [[noreturn]] RPN_MU_TAG void Error(EErrorCodes code, int position = -1,
                                     const string_type &token = string_type()) const;

  /// What GetOprtDef() gives.
  RPN_MU_TAG static const char_type *c_DefaultOprt[];
  /// Its std::numpunct has the decimal and the thousands mark of every parser.
  RPN_MU_TAG static std::locale s_locale;

  /// A facet for s_locale.
  template <class Char>
  class RPN_MU_TAG change_dec_sep : public std::numpunct<Char> {
  public:
    explicit change_dec_sep(char_type decimalMark, char_type groupMark = 0, int groupSize = 3)
        : decimalMark(decimalMark), groupMark(groupMark),
          grouping(groupMark == 0 ? 0 : 1, static_cast<char>(groupSize)) {}

  protected:
    Char do_decimal_point() const override { return decimalMark; }
    Char do_thousands_sep() const override { return groupMark; }
    std::string do_grouping() const override { return grouping; }

  private:
    Char decimalMark;
    Char groupMark;
    std::string grouping;
  };

private:
  friend class ParserInt;
  friend struct rpn_muparser::State;

  RPN_MU_TAG void defineFunction(const string_type &name, const ParserCallback &callback);

  /// The function that evaluates the current formula fastest. `state` keeps it up to date.
  value_type (*evaluate)(rpn_muparser::State &) = nullptr;
  std::unique_ptr<rpn_muparser::State> state;
};

} // namespace mu
