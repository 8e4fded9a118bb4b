#include "rpn-jit/Arguments.h"

#include "Platform/Files.h"
#include "rpn/detail/Arrays.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace rpn::tools {

static std::string declarationOf(const Variable &param) {
  switch (param.type) {
#define RPN_NUMBER(Id, Name, ...)                                                                  \
  case ValueType::Id: return param.name + ":" Name;                                                \
  case ValueType::Id##Array: return param.name + ":" Name "[]";
#include "rpn/detail/Types.def"
  }
  return param.name;
}

static std::string listOf(std::span<const Variable> params) {
  std::string list;
  for (const Variable &param : params)
    list += (list.empty() ? "" : ", ") +
            (param.type == ValueType::Float ? param.name : declarationOf(param));
  return "\nnote: the program has " + (list.empty() ? "no parameters" : "the parameters " + list);
}

/// Gives the name. `note` follows the message of a word that has none.
static std::string nameIn(const std::string &word, const std::string &note) {
  if (word.find('=') == std::string::npos)
    throw Failure("expected name=value, found '" + word + "'" + note, Failure::wrongCommandLine);
  return word.substr(0, word.rfind('='));
}

static void warn(Diagnostic warning, const Options &options) {
  if (options.warnings == Warnings::Error) {
    warning.severity = Diagnostic::Severity::Error;
    throw Error({warning});
  }
  if (options.warnings == Warnings::Report)
    options.onWarning(warning);
}

static std::size_t countCharacters(std::string_view text) {
  return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
}

/// The whole number that `text` spells, in plain decimal digits, or nothing.
static std::optional<std::string> wholeNumberIn(std::string text, Value value) {
  if (value.type() == ValueType::Int)
    return value.toString();
  if (text.find_first_of(".eEn") != std::string::npos)
    return std::nullopt;
  std::erase(text, '_');
  return (value.asFloat() < 0 ? "-" : "") + text.substr(text.find_first_of("123456789"));
}

/// For a real parameter, which has `value` as `held`. The library would see a whole number beyond
/// int only as a float.
static void warnIfRounded(const std::string &name, const std::string &text, Value value,
                          double held, const Options &options) {
  std::array<char, 320> rounded{};
  (void)std::snprintf(rounded.data(), rounded.size(), "%.0f", held);
  const auto number = wholeNumberIn(text, value);
  if (!number || *number == rounded.data())
    return;
  Diagnostic warning;
  warning.severity = Diagnostic::Severity::Warning;
  warning.name = "RoundedWholeNumber";
  warning.message =
      "the float parameter '" + name + "' cannot hold " + *number + " and rounds it to " +
      rounded.data() +
      (value.type() == ValueType::Int ? "; declare it as '" : "; it is too large even for '") +
      name + ":int'";
  warning.excerpt = name + '=' + text + '\n' + std::string(countCharacters(name) + 1, ' ') + '^';
  warn(std::move(warning), options);
}

static bool overflowsFloat32(Value value) {
  auto overflows = [](double part) {
    return std::isfinite(part) && std::isinf(static_cast<float>(part));
  };
  return overflows(value.asComplex().real()) || overflows(value.asComplex().imag());
}

/// Without a `type`, an int stays one.
static Value readNumber(const std::string &name, const std::string &text,
                        std::optional<ValueType> type, const Options &options) {
  const bool needsInt = type == ValueType::Int;
  const auto value = Value::parse(text);
  if (!value || (needsInt && value->type() != ValueType::Int))
    throw Failure("'" + name + "' needs " + (needsInt ? "an int" : "a number") + ", not '" + text +
                  "'");
  if (value->isComplex() && (type == ValueType::Float || type == ValueType::Float32))
    throw Failure("'" + name + "' needs a real number, not '" + text + "'; declare it as '" + name +
                  ":complex'");
  if ((type == ValueType::Float32 || type == ValueType::Complex64) && overflowsFloat32(*value))
    throw Failure("'" + name + "' needs a number within the range of a float32, not '" + text +
                  "'");
  const ValueType wanted = type.value_or(value->type());
  if (wanted != ValueType::Float && wanted != ValueType::Float32)
    return *value;
  const double wide = value->asFloat();
  const Value held = wanted == ValueType::Float ? wide : Value::float32(static_cast<float>(wide));
  warnIfRounded(name, text, *value, held.asFloat(), options);
  return held;
}

/// Numbers between commas, which may stand in brackets.
static std::vector<Value> readList(const std::string &name, std::string_view text,
                                   std::optional<ValueType> type, const Options &options) {
  if (text.starts_with('[') && text.ends_with(']'))
    text = text.substr(1, text.size() - 2);
  std::vector<Value> numbers;
  for (bool hasMore = text.find_first_not_of(' ') != std::string_view::npos; hasMore;) {
    std::string_view item = text.substr(0, text.find(','));
    hasMore = item.size() != text.size();
    text.remove_prefix(item.size() + (hasMore ? 1 : 0));
    item.remove_prefix(std::min(item.find_first_not_of(' '), item.size()));
    item = item.substr(0, item.find_last_not_of(' ') + 1);
    numbers.push_back(readNumber(name, std::string(item), type, options));
  }
  return numbers;
}

/// In the narrowest of int, float and complex that holds them all. The library converts further.
Value Arguments::keepArray(std::span<const Value> numbers) {
  auto keep = [&](auto convert) {
    auto elements = std::make_shared<std::vector<decltype(convert(Value()))>>(numbers.size());
    std::ranges::transform(numbers, elements->begin(), convert);
    arrays.push_back(elements);
    return Value::array(*elements);
  };
  if (std::ranges::any_of(numbers, &Value::isComplex))
    return keep([](Value each) { return each.asComplex(); });
  if (std::ranges::all_of(numbers, [](Value each) { return each.type() == ValueType::Int; }))
    return keep([](Value each) { return each.asInt(); });
  return keep([](Value each) { return each.asFloat(); });
}

void Arguments::add(const std::string &name, const std::string &word, std::optional<ValueType> type,
                    const Options &options) {
  if (values.contains(name))
    throw Failure("'" + name + "' is given twice", Failure::wrongCommandLine);
  const std::string text = word.substr(name.size() + 1);
  const auto element = type ? std::optional(detail::elementTypeOf(*type)) : std::nullopt;
  const bool isList =
      type ? element != type : text.empty() || text.find_first_of(",[") != std::string::npos;
  if (!isList && (text.starts_with('[') || std::ranges::count(text, ',') > 1))
    throw Failure("'" + name + "' needs a number, not '" + text +
                  "'; for an array, declare it as in 'in " + name + ": float[];'");
  values[name] = isList ? keepArray(readList(name, text, element, options))
                        : readNumber(name, text, type, options);
}

std::map<std::string, Value> Arguments::read(std::span<const std::string> words,
                                             const Options &options) {
  for (const std::string &word : words)
    add(nameIn(word, ""), word, std::nullopt, options);
  return values;
}

std::vector<Value> Arguments::bind(std::span<const Variable> params,
                                   std::span<const std::string> words, const Options &options) {
  const std::string note = listOf(params);
  for (const std::string &word : words) {
    const std::string name = nameIn(word, note);
    const auto param = std::ranges::find(params, name, &Variable::name);
    if (param == params.end())
      throw Failure("the program has no parameter '" + name + "'" + note);
    add(name, word, param->type, options);
  }
  std::vector<Value> inOrder;
  for (const Variable &param : params) {
    if (!values.contains(param.name))
      throw Failure("missing a value for '" + param.name + "'; give it as name=value" + note);
    inOrder.push_back(values[param.name]);
  }
  return inOrder;
}

void warnWithGivenNames(std::string_view text, const Program &program,
                        std::span<const std::string> words, const Options &options) {
  Options widened{
      .syntax = options.syntax, .engine = Engine::Interpreter, .fileName = options.fileName};
  for (const Variable &param : program.params())
    widened.params.push_back(declarationOf(param));
  for (const std::string &word : words)
    if (const std::string name = word.substr(0, word.rfind('='));
        std::ranges::find(program.params(), name, &Variable::name) == program.params().end())
      widened.params.push_back(name + ":float");
  if (widened.params.size() == program.params().size())
    return;
  std::optional<Program> again;
  try {
    again = compile(text, std::move(widened));
  } catch (const Error &) {
    return; // The names cannot be the program's, as Arguments::bind() will say.
  }
  for (const Diagnostic &warning : again->warnings())
    if (std::ranges::find(program.warnings(), warning.begin, &Diagnostic::begin) ==
        program.warnings().end())
      warn(warning, options);
}

} // namespace rpn::tools
