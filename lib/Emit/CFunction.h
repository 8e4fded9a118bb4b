// The C text of one function's nodes.
#pragma once

#include "IR/Convention.h"
#include "rpn/Options.h"

namespace rpn {

struct CUnit {
  const Module &module;
  const Source &source;
  const Limits &limits;
  EffectTable effects;

  /// The private C function that stands for `id`.
  [[nodiscard]] std::string nameOf(FunctionId id) const;
  [[nodiscard]] Convention conventionOf(FunctionId id) const {
    return {module.functions[id], effects[id], {}};
  }
  [[nodiscard]] std::string declare(FunctionId id) const;
  /// A call of it, given the expressions for the arguments after the context.
  [[nodiscard]] std::string call(FunctionId id, const std::string &depth,
                                 const std::vector<std::string> &arguments,
                                 const std::string &results) const;
  [[nodiscard]] std::string define(FunctionId id) const;
};

/// What a function calls one of its own arguments: "context", "p0", "p0_length".
std::string cNameOf(Argument argument);
/// Of a Param, a Length or the Depth.
Type typeOf(const Function &function, Argument argument);
std::string cString(std::string_view text);
/// The member of an rpn_cell that holds this type: ".i", ".f" or ".pointer".
std::string cMemberFor(Type type);
std::string joinWithCommas(const std::vector<std::string> &items);

} // namespace rpn
