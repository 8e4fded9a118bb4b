#pragma once
#ifndef RPN_MU_OWN_BUILD
#pragma GCC system_header
#endif

#include "muParserBase.h"

namespace mu {

/// A parser whose operators round their operands to 32-bit ints. It reads `12`, `0xff` and the
/// binary `#101`.
class API_EXPORT_CXX ParserInt : public ParserBase {
public:
  RPN_MU_TAG ParserInt();
  RPN_MU_TAG ParserInt(const ParserInt &other);
  RPN_MU_TAG ParserInt &operator=(const ParserInt &other);
  RPN_MU_TAG ~ParserInt() override;

  RPN_MU_TAG void InitCharSets() override;
  RPN_MU_TAG void InitFun() override;
  RPN_MU_TAG void InitConst() override;
  RPN_MU_TAG void InitOprt() override;
};

} // namespace mu
