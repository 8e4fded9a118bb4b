// The C text of one function's nodes.
#pragma once

#include "IR/Effects.h"
#include "rpn/Options.h"

namespace rpn {

struct CUnit {
  const Module &module;
  const Source &source;
  const Limits &limits;
  EffectTable effects;

  /// The private C function that stands for `id`.
  [[nodiscard]] std::string nameOf(FunctionId id) const;
  /// Its declaration, which takes, as far as it needs them: the context, the depth left, its
  /// parameters p0, p1, ..., and cells for its results if they are several.
  [[nodiscard]] std::string declare(FunctionId id) const;
  /// A call of it, given the expressions for the arguments after the context.
  [[nodiscard]] std::string call(FunctionId id, const std::string &depth,
                                 const std::vector<std::string> &arguments,
                                 const std::string &results) const;
  [[nodiscard]] std::string define(FunctionId id) const;
};

std::string cString(std::string_view text);
/// The member of an rpn_cell that holds this type: ".i", ".f" or ".pointer".
const char *cMemberFor(Type type);
std::string joinWithCommas(const std::vector<std::string> &items);

} // namespace rpn
