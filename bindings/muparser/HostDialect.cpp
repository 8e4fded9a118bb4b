#include "HostDialect.h"

#include "NarrowText.h"
#include "Standard.h"

#include <charconv>

namespace rpn_muparser {

using rpn::muparser::Fault;

HostDialect::HostDialect(Definitions &definitions, NumberMarks marks, Callbacks &callbacks,
                         VariableListener listener, bool allowsUndefined)
    : definitions(definitions), callbacks(callbacks), listener(std::move(listener)),
      allowsUndefined(allowsUndefined),
      // muparser reads up to a NUL.
      hostFormula(definitions.formula, 0, definitions.formula.find(char_type())) {
  const NarrowText narrow(definitions, marks);
  narrowFormula = narrow(hostFormula, narrowed[0]);
  nameCharacters = narrow(definitions.nameCharacters, narrowed[1]);
  operatorCharacters = narrow(definitions.operatorCharacters, narrowed[2]);
  separator = narrow(definitions.separator);
  decimalMark = narrow(marks.decimal);
  groupMark = narrow(marks.group);
  hasBuiltinOperators = definitions.hasBuiltinOperators;
  hasDecimalNumbers = definitions.hasDecimalNumbers;
}

rpn::Program HostDialect::compile() {
  if (definitions.formula.empty())
    definitions.refuse(mu::ecUNEXPECTED_EOF, {}, 0);
  // librpn would take these two bytes for a UTF-16 byte order mark, and its positions would shift.
  if (narrowFormula.starts_with("\xFF\xFE") || narrowFormula.starts_with("\xFE\xFF"))
    definitions.refuse(mu::ecUNASSIGNABLE_TOKEN, hostFormula, 0);
  try {
    rpn::Program program = rpn::muparser::compile(narrowFormula, *this, definitions.optimizes);
    callbacks.throwIfFailed();
    return program;
  } catch (const rpn::muparser::Mistake &mistake) {
    callbacks.throwIfFailed();
    refuse(mistake);
  } catch (const rpn::Error &error) {
    throw mu::ParserError(toHostText(error.what()));
  }
}

void HostDialect::refuse(const rpn::muparser::Mistake &mistake) const {
  const bool isFromFormula = narrowFormula.substr(mistake.culprit).starts_with(mistake.token);
  string_type token = isFromFormula ? hostFormula.substr(mistake.culprit, mistake.token.size())
                                    : toHostText(mistake.token);
  if (!token.empty() &&
      (mistake.fault == Fault::UnexpectedString || mistake.fault == Fault::StringResult))
    token = valueOfString(token);
  definitions.refuse(static_cast<mu::EErrorCodes>(mistake.fault), token, mistake.position);
}

TextView HostDialect::hostTextOf(std::string_view excerpt) const {
  return TextView(hostFormula).substr(excerpt.data() - formula.data(), excerpt.size());
}

string_type HostDialect::valueOfString(TextView spelling) const {
  if (const auto constant = definitions.strings.find(spelling);
      constant != definitions.strings.end())
    return constant->second;
  string_type value;
  for (const char_type c : spelling.substr(1, spelling.size() - 2)) {
    if (c == '"') // Drop the backslash that escapes it.
      value.pop_back();
    value += c;
  }
  return value;
}

double *HostDialect::addressOf(std::string_view variable) const {
  std::size_t index = 0;
  std::from_chars(variable.data(), variable.data() + variable.size(), index);
  return addresses.at(index);
}

std::optional<HostDialect::Callable> HostDialect::find(Role role, std::string_view text) const {
  const mu::funmap_type &known = definitions.callbacksOf(role);
  const TextView hostText = hostTextOf(text);
  auto found = role == Role::Function ? known.find(string_type(hostText)) : known.end();
  // Of two names that both match, the longer sorts later.
  for (auto each = known.begin(); role != Role::Function && each != known.end(); ++each)
    found = hostText[0] == each->first[0] && hostText.starts_with(each->first) ? each : found;
  if (found == known.end())
    return std::nullopt;
  const auto &[name, callback] = *found;
  const std::string_view builtin = builtinFor(callback);
  const Form form = formOf(callback);
  return Callable{.name = text.substr(0, name.size()),
                  .arity = callback.GetArgc() + (form == Form::String ? 1 : 0),
                  .builtin = builtin,
                  .callback = builtin.empty() ? &callback : nullptr,
                  .precedence = callback.GetPri(),
                  .groupsRight = callback.GetAssociativity() == mu::oaRIGHT,
                  .isFoldable =
                      callback.IsOptimizable() && definitions.optimizes && form == Form::Plain,
                  .takesString = form == Form::String};
}

std::optional<double> HostDialect::findConstant(std::string_view name) const {
  const auto found = definitions.constants.find(string_type(hostTextOf(name)));
  return found == definitions.constants.end() ? std::nullopt : std::optional(found->second);
}

std::string_view HostDialect::findVariable(std::string_view name, bool mayCreate) {
  string_type key(hostTextOf(name));
  double *address = nullptr;
  if (const auto found = definitions.variables.find(key); found != definitions.variables.end()) {
    address = found->second;
  } else if (!mayCreate) {
    return {};
  } else if (definitions.factory) {
    address = definitions.factory(key.c_str(), definitions.factoryData);
    if (!address)
      definitions.refuse(mu::ecINVALID_VAR_PTR, key);
    definitions.variables[key] = address;
  }
  usedVariables.emplace(std::move(key), address);
  const auto [entry, isNew] = numbers.try_emplace(address, std::to_string(addresses.size()));
  if (isNew)
    addresses.push_back(address);
  return entry->second;
}

std::optional<double> HostDialect::readNumber(std::string_view text, std::uint32_t &position) {
  // NOLINTNEXTLINE(modernize-loop-convert): the latest reader comes first.
  for (auto reader = definitions.numberReaders.rbegin(); reader != definitions.numberReaders.rend();
       ++reader) {
    int end = static_cast<int>(position);
    double number = 0;
    if ((*reader)(&hostFormula[position], &end, &number) == 1 && std::cmp_greater(end, position) &&
        std::cmp_less_equal(end, text.size())) {
      position = end;
      return number;
    }
  }
  return std::nullopt;
}

void HostDialect::noteVariable(std::string_view mention) {
  const auto begin = static_cast<int>(mention.data() - formula.data());
  listener(begin, begin + static_cast<int>(mention.size()));
}

HostDialect::NativeFunction HostDialect::bind(const Callable &callable, std::size_t numbers,
                                              std::string_view string) {
  return callbacks.bind(*static_cast<const mu::ParserCallback *>(callable.callback), numbers,
                        string.empty() ? string_type() : valueOfString(hostTextOf(string)));
}

} // namespace rpn_muparser
