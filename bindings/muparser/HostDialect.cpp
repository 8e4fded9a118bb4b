#include "HostDialect.h"

#include "Standard.h"

namespace mu::detail {

HostDialect::HostDialect(Definitions &definitions, Callbacks &callbacks, bool allowsUndefined)
    : definitions(definitions), callbacks(callbacks), allowsUndefined(allowsUndefined) {
  nameCharacters = definitions.nameCharacters;
  operatorCharacters = definitions.operatorCharacters;
  separator = definitions.separator;
  decimalMark = Definitions::decimalMark;
  groupMark = Definitions::groupMark;
  hasBuiltinOperators = definitions.hasBuiltinOperators;
}

rpn::Program HostDialect::compile() {
  if (definitions.formula.empty())
    definitions.refuse(ecUNEXPECTED_EOF, {}, 0);
  try {
    // muparser reads up to a NUL.
    const std::string_view text(definitions.formula);
    rpn::Program program =
        rpn::muparser::compile(text.substr(0, text.find('\0')), *this, definitions.optimizes);
    callbacks.throwIfFailed();
    return program;
  } catch (const rpn::muparser::Mistake &mistake) {
    callbacks.throwIfFailed();
    definitions.refuse(static_cast<EErrorCodes>(mistake.fault), mistake.token, mistake.position);
  } catch (const rpn::Error &error) {
    throw ParserError(error.what());
  }
}

std::optional<HostDialect::Callable> HostDialect::find(Role role, std::string_view text) const {
  const funmap_type &known = definitions.callbacksOf(role);
  auto found = role == Role::Function ? known.find(std::string(text)) : known.end();
  // Of two names that both match, the longer sorts later.
  for (auto each = known.begin(); role != Role::Function && each != known.end(); ++each)
    found = text.starts_with(each->first) ? each : found;
  if (found == known.end())
    return std::nullopt;
  const auto &[name, callback] = *found;
  const std::string_view builtin = builtinFor(callback);
  const Form form = CallbackAccess::formOf(callback);
  return Callable{.name = name,
                  .arity = callback.GetArgc(),
                  .builtin = builtin,
                  .callback = builtin.empty() ? &callback : nullptr,
                  .precedence = callback.GetPri(),
                  .groupsRight = callback.GetAssociativity() == oaRIGHT,
                  .isFoldable =
                      callback.IsOptimizable() && definitions.optimizes && form != Form::Bulk,
                  .takesString = form == Form::String};
}

std::optional<double> HostDialect::findConstant(std::string_view name) const {
  const auto found = definitions.constants.find(std::string(name));
  return found == definitions.constants.end() ? std::nullopt : std::optional(found->second);
}

std::string_view HostDialect::findVariable(std::string_view name, bool mayCreate) {
  std::string key(name);
  double *address = nullptr;
  if (const auto found = definitions.variables.find(key); found != definitions.variables.end()) {
    address = found->second;
  } else if (!mayCreate) {
    return {};
  } else if (definitions.factory) {
    address = definitions.factory(key.c_str(), definitions.factoryData);
    if (!address)
      definitions.refuse(ecINVALID_VAR_PTR, key);
    definitions.variables[key] = address;
  }
  const std::string_view kept = usedVariables.emplace(std::move(key), address).first->first;
  return address ? firstNames.emplace(address, kept).first->second : kept;
}

std::optional<double> HostDialect::readNumber(std::string_view text, std::uint32_t &position) {
  // NOLINTNEXTLINE(modernize-loop-convert): the latest reader comes first.
  for (auto reader = definitions.numberReaders.rbegin(); reader != definitions.numberReaders.rend();
       ++reader) {
    int end = static_cast<int>(position);
    double number = 0;
    if ((*reader)(&text[position], &end, &number) == 1 && std::cmp_greater(end, position) &&
        std::cmp_less_equal(end, text.size())) {
      position = end;
      return number;
    }
  }
  return std::nullopt;
}

} // namespace mu::detail
