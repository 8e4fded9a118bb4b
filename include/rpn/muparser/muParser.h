// muparser's interface, on RPN's compiler. Link to RPN::muparser; docs/migrating.md lists what
// differs. These headers need no more than C++11.
#pragma once

#include "muParserBase.h"
#include "muParserTemplateMagic.h"

namespace mu {

/// A parser with the standard functions, constants and signs.
class MU_EXPORT Parser : public ParserBase {
public:
  Parser();

  void InitCharSets() override;
  void InitFun() override;
  void InitConst() override;
  void InitOprt() override;

  /// The slope by `variable` at `position`, from four points. A `step` of 0 chooses one.
  value_type Diff(value_type *variable, value_type position, value_type step = 0) const;
};

} // namespace mu
