// A file of formulas, and the same formulas compiled as ordinary C.
#pragma once

#include <array>
#include <muParser.h>
#include <string>
#include <vector>

namespace rpn::tools {

/// Every formula is called with this many arguments, whichever it uses.
inline constexpr std::size_t arity = 7;
using Arguments = std::array<double, arity>;
using Compiled = double(double, double, double, double, double, double, double);

struct FormulaFile {
  /// One formula a line, up to a tab. A line "# with x=1 y=2" gives the variables.
  explicit FormulaFile(const std::string &path);

  /// By clang, with the flags of a careful C programmer. Small whole powers become products, as
  /// they do in RPN, so that C is not slowed by calls of pow.
  [[nodiscard]] std::vector<Compiled *> compileAsC() const;
  /// Also pi and e. The parser reads `from` whenever it evaluates.
  void declareVariables(mu::Parser &parser, Arguments &from) const;

  std::string name;
  std::vector<std::string> variables;
  Arguments values{};
  std::vector<std::string> formulas;
};

} // namespace rpn::tools
