// Translates one function to C, with a temporary for each value and a goto for each jump.
#pragma once

#include "IR/Convention.h"
#include "rpn/Options.h"

namespace rpn {

struct CUnit {
  const Module &module;
  const Source &source;
  const Limits &limits;
  EffectTable effects;

  /// The name of the private C function that stands for `id`.
  [[nodiscard]] std::string nameOf(FunctionId id) const;
  [[nodiscard]] Convention conventionOf(FunctionId id) const {
    return {module.functions[id], effects[id], {}};
  }
  [[nodiscard]] std::string declare(FunctionId id) const;
  /// A call of the function `id`. `arguments` has an expression for each of paramArguments().
  /// `depth` and `results` are used only if the function's convention takes them.
  [[nodiscard]] std::string call(FunctionId id, const std::string &depth,
                                 const std::vector<std::string> &arguments,
                                 const std::string &results) const;
  [[nodiscard]] std::string define(FunctionId id) const;
};

/// The C name of an argument inside its function: "context", "p0", "p0_length".
std::string cNameOf(Argument argument);
/// The type of an argument, which must be a Param, a Length or the Depth.
Type typeOf(const Function &function, Argument argument);
std::string cString(std::string_view text);
/// The member of an rpn_cell that holds this type: ".i", ".f", ".s" or ".pointer".
std::string cMemberFor(Type type);
std::string joinWithCommas(const std::vector<std::string> &items);

} // namespace rpn
