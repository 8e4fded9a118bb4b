// muparser's interface, on RPN's compiler. Link to RPN::muparser; docs/migrating.md lists what
// differs. These headers need no more than C++11.
#pragma once
#ifndef RPN_MU_OWN_BUILD
#pragma GCC system_header
#endif

#include "muParserBase.h"
#include "muParserTemplateMagic.h"

#define MU_PARSER_H

namespace mu {

/// A parser with the standard functions, constants and signs.
class API_EXPORT_CXX Parser : public ParserBase {
public:
  RPN_MU_TAG Parser();
  RPN_MU_TAG Parser(const Parser &other);
  RPN_MU_TAG Parser &operator=(const Parser &other);
  RPN_MU_TAG ~Parser() override;

  RPN_MU_TAG void InitCharSets() override;
  RPN_MU_TAG void InitFun() override;
  RPN_MU_TAG void InitConst() override;
  RPN_MU_TAG void InitOprt() override;
  RPN_MU_TAG void OnDetectVar(string_type *formula, int &begin, int &end) override;

  /// The numerical derivative by `variable` at `position`, from a four-point central difference. If
  /// `step` is 0, a step is chosen from `position`.
  RPN_MU_TAG value_type Diff(value_type *variable, value_type position, value_type step = 0) const;

protected:
  /// An identfun_type that reads decimal numbers, with the decimal and thousands marks of s_locale.
  RPN_MU_TAG static int IsVal(const char_type *rest, int *position, value_type *number);
};

} // namespace mu
