#include "Definitions.h"

#include "rpn/detail/Rules.h"

namespace mu::detail {

static bool isSpelledWith(const std::string &name, const std::string &characters) {
  return !name.empty() && !rpn::detail::isDigit(name[0]) &&
         name.find_first_not_of(characters) == std::string::npos;
}

void Definitions::checkName(const std::string &name) const {
  if (name.size() > MaxLenIdentifier)
    refuse(ecIDENTIFIER_TOO_LONG);
  if (!isSpelledWith(name, nameCharacters))
    refuse(ecINVALID_NAME, name);
}

void Definitions::define(Role role, const std::string &name, const ParserCallback &callback) {
  if (role != Role::Function && name.size() > MaxLenIdentifier)
    refuse(ecIDENTIFIER_TOO_LONG);
  if (!callback.IsValid())
    refuse(ecINVALID_FUN_PTR);
  // Only a sign and a binary operator may share a name, as the two minuses do.
  auto mayShare = [](Role each) { return each == Role::Prefix || each == Role::Binary; };
  for (const Role other : {Role::Function, Role::Binary, Role::Prefix, Role::Postfix})
    if (other != role && !(mayShare(role) && mayShare(other)) && callbacksOf(other).contains(name))
      refuse(ecNAME_CONFLICT, name);
  if (!isSpelledWith(name, role == Role::Function ? nameCharacters
                           : role == Role::Prefix ? prefixCharacters
                                                  : operatorCharacters))
    refuse(role == Role::Prefix    ? ecINVALID_INFIX_IDENT
           : role == Role::Postfix ? ecINVALID_POSTFIX_IDENT
                                   : ecINVALID_NAME,
           name);
  callbacksOf(role)[name] = callback;
}

} // namespace mu::detail
