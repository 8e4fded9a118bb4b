#include "rpn-jit/Arguments.h"

#include "common/Files.h"

#include <algorithm>

namespace rpn::tools {

static std::string listOf(std::span<const Variable> params) {
  std::string list;
  for (const Variable &param : params)
    list += (list.empty() ? "" : ", ") + param.name + (param.type == ValueType::Int ? ":int" : "");
  return "\nnote: the program has " + (list.empty() ? "no parameters" : "the parameters " + list);
}

std::vector<std::optional<Value>> bindArguments(std::span<const Variable> params,
                                                std::span<const std::string> words) {
  std::vector<std::optional<Value>> given(params.size());
  for (const std::string &word : words) {
    const std::size_t equals = word.rfind('=');
    if (equals == std::string::npos)
      throw Failure("expected name=value, found '" + word + "'" + listOf(params),
                    Failure::wrongCommandLine);
    const std::string name = word.substr(0, equals);
    const auto param = std::ranges::find(params, name, &Variable::name);
    if (param == params.end())
      throw Failure("the program has no parameter '" + name + "'" + listOf(params));
    std::optional<Value> &value = given[param - params.begin()];
    if (value)
      throw Failure("'" + name + "' is given twice", Failure::wrongCommandLine);
    value = Value::parse(word.substr(equals + 1));
    const bool needsInt = param->type == ValueType::Int;
    if (!value || (needsInt && value->type() != ValueType::Int))
      throw Failure("'" + name + "' needs " + (needsInt ? "an int" : "a number") + ", not '" +
                    word.substr(equals + 1) + "'");
  }
  return given;
}

std::vector<Value> requireAll(std::span<const Variable> params,
                              std::span<const std::optional<Value>> given) {
  std::vector<Value> values;
  for (const std::optional<Value> &value : given) {
    if (!value)
      throw Failure("missing a value for '" + params[values.size()].name +
                    "'; give it as name=value" + listOf(params));
    values.push_back(*value);
  }
  return values;
}

} // namespace rpn::tools
