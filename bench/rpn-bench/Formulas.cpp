#include "Formulas.h"

#include "Platform/Files.h"
#include "Platform/Process.h"
#include "rpn/RPN.h"

#include <algorithm>
#include <cmath>
#include <dlfcn.h>
#include <filesystem>
#include <map>
#include <numbers>
#include <sstream>

namespace rpn::tools {

FormulaFile::FormulaFile(const std::string &path) : name(std::filesystem::path(path).filename()) {
  std::istringstream lines(readFile(path, Limits().sourceBytes));
  for (std::string line; std::getline(lines, line);) {
    if (!line.empty() && !line.starts_with('#'))
      formulas.push_back(line.substr(0, line.find('\t')));
    std::istringstream words(line.starts_with("# with ") ? line.substr(7) : "");
    for (std::string word; words >> word;) {
      const std::size_t equals = word.find('=');
      const auto value = Value::parse(word.substr(equals + 1));
      if (!value || variables.size() == arity)
        throw Failure(path + ": '# with' takes up to seven name=value, not '" + word + "'");
      values[variables.size()] = value->asFloat();
      variables.push_back(word.substr(0, equals));
    }
  }
  while (variables.size() < arity)
    variables.push_back("unused" + std::to_string(variables.size()));
}

void FormulaFile::declareVariables(mu::Parser &parser, Arguments &from) const {
  parser.DefineConst("pi", std::numbers::pi);
  parser.DefineConst("e", std::numbers::e);
  for (std::size_t i = 0; i < arity; ++i)
    parser.DefineVar(variables[i], &from[i]);
}

static std::string power(const std::string &base, const std::string &exponent) {
  const double size = Value::parse(exponent).value_or(0.5).asFloat();
  if (size != std::trunc(size) || std::fabs(size) > 8)
    return "pow(" + base + ", " + exponent + ')';
  return "powi(" + base + ", " + exponent + ')';
}

/// Goes by way of postfix, which has settled the precedence of ^ and of signs.
static std::string asC(const std::string &formula, const std::vector<std::string> &variables) {
  static const std::map<std::string, std::string> renamed{{"pi", "M_PI"},  {"e", "M_E"},
                                                          {"abs", "fabs"}, {"neg", "-"},
                                                          {"min", "fmin"}, {"max", "fmax"}};
  std::istringstream words(emit(formula, {.output = Output::Postfix}));
  std::vector<std::string> stack;
  for (std::string word; words >> word;) {
    const bool isVariable = std::ranges::find(variables, word) != variables.end();
    const std::string name = !isVariable && renamed.contains(word) ? renamed.at(word) : word;
    if (const auto number = Value::parse(word)) {
      stack.push_back(number->type() == ValueType::Int ? word + ".0" : word);
    } else if (isVariable || name.starts_with("M_")) {
      stack.push_back(name);
    } else if (std::isalpha(word[0]) != 0 && name != "fmin" && name != "fmax" && name != "atan2") {
      stack.back() = name + '(' + stack.back() + ')';
    } else {
      const std::string right = stack.back();
      stack.pop_back();
      std::string &left = stack.at(stack.size() - 1);
      left = word == "^"                  ? power(left, right)
             : std::isalpha(word[0]) != 0 ? name + '(' + left + ", " + right + ')'
                                          : "(double)(" + left + ' ' + name + ' ' + right + ')';
    }
  }
  return stack.at(0);
}

std::vector<Compiled *> FormulaFile::compileAsC() const {
  std::string source = R"(#include <math.h>
static inline __attribute__((always_inline)) double powi(double x, int n) {
  const int k = n < 0 ? -n : n;
  const double x2 = x * x, x4 = x2 * x2;
  const double p = (k & 1 ? x : 1) * (k & 2 ? x2 : 1) * (k & 4 ? x4 : 1) * (k & 8 ? x4 * x4 : 1);
  return n < 0 ? 1 / p : p;
}
)";
  std::string params;
  for (const std::string &variable : variables)
    params += (params.empty() ? "double " : ", double ") + variable;
  for (std::size_t i = 0; i < formulas.size(); ++i)
    source += "double formula" + std::to_string(i) + '(' + params + ") { return " +
              asC(formulas[i], variables) + "; }\n";

  const ScratchFolder scratch;
  const std::string library = scratch.path + "/formulas.so";
  execute({RPN_CLANG, "-O3", "-march=native", "-ffp-contract=off", "-fno-math-errno", "-fPIC",
           "-shared", scratch.write("formulas.c", source), "-lm", "-o", library});
  void *handle = dlopen(library.c_str(), RTLD_NOW);
  if (!handle)
    throw Failure("cannot load the formulas compiled as C");
  std::vector<Compiled *> functions(formulas.size());
  for (std::size_t i = 0; i < formulas.size(); ++i)
    functions[i] =
        reinterpret_cast<Compiled *>(dlsym(handle, ("formula" + std::to_string(i)).c_str()));
  return functions;
}

} // namespace rpn::tools
