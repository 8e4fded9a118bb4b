#include "Definitions.h"

namespace rpn_muparser {

static bool isSpelledWith(const string_type &name, const string_type &characters) {
  return !name.empty() && (name[0] < '0' || name[0] > '9') &&
         name.find_first_not_of(characters) == string_type::npos;
}

void Definitions::checkName(const string_type &name) const {
  if (name.size() > mu::MaxLenIdentifier)
    refuse(mu::ecIDENTIFIER_TOO_LONG);
  if (!isSpelledWith(name, nameCharacters))
    refuse(mu::ecINVALID_NAME, name);
}

void Definitions::define(Role role, const string_type &name, const mu::ParserCallback &callback) {
  if (role != Role::Function && name.size() > mu::MaxLenIdentifier)
    refuse(mu::ecIDENTIFIER_TOO_LONG);
  if (!callback.IsValid())
    refuse(mu::ecINVALID_FUN_PTR);
  // Only a sign and a binary operator may share a name, as the two minuses do.
  auto mayShare = [](Role each) { return each == Role::Prefix || each == Role::Binary; };
  for (const Role other : {Role::Function, Role::Binary, Role::Prefix, Role::Postfix})
    if (other != role && !(mayShare(role) && mayShare(other)) && callbacksOf(other).contains(name))
      refuse(mu::ecNAME_CONFLICT, name);
  if (!isSpelledWith(name, role == Role::Function ? nameCharacters
                           : role == Role::Prefix ? prefixCharacters
                                                  : operatorCharacters))
    refuse(role == Role::Prefix    ? mu::ecINVALID_INFIX_IDENT
           : role == Role::Postfix ? mu::ecINVALID_POSTFIX_IDENT
                                   : mu::ecINVALID_NAME,
           name);
  callbacksOf(role)[name] = callback;
}

} // namespace rpn_muparser
