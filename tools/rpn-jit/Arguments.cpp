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

/// Gives the name. `note` follows the message of a word that has none.
static std::string nameIn(const std::string &word, const std::string &note) {
  if (word.find('=') == std::string::npos)
    throw Failure("expected name=value, found '" + word + "'" + note, Failure::wrongCommandLine);
  return word.substr(0, word.rfind('='));
}

static void addValue(std::map<std::string, Value> &values, const std::string &name,
                     const std::string &word, bool needsInt) {
  if (values.contains(name))
    throw Failure("'" + name + "' is given twice", Failure::wrongCommandLine);
  const std::string text = word.substr(name.size() + 1);
  const auto value = Value::parse(text);
  if (!value || (needsInt && value->type() != ValueType::Int))
    throw Failure("'" + name + "' needs " + (needsInt ? "an int" : "a number") + ", not '" + text +
                  "'");
  values[name] = *value;
}

std::map<std::string, Value> readValues(std::span<const std::string> words) {
  std::map<std::string, Value> values;
  for (const std::string &word : words)
    addValue(values, nameIn(word, ""), word, false);
  return values;
}

std::vector<Value> bindArguments(std::span<const Variable> params,
                                 std::span<const std::string> words) {
  const std::string note = listOf(params);
  std::map<std::string, Value> given;
  for (const std::string &word : words) {
    const std::string name = nameIn(word, note);
    const auto param = std::ranges::find(params, name, &Variable::name);
    if (param == params.end())
      throw Failure("the program has no parameter '" + name + "'" + note);
    addValue(given, name, word, param->type == ValueType::Int);
  }
  std::vector<Value> values;
  for (const Variable &param : params) {
    if (!given.contains(param.name))
      throw Failure("missing a value for '" + param.name + "'; give it as name=value" + note);
    values.push_back(given[param.name]);
  }
  return values;
}

} // namespace rpn::tools
