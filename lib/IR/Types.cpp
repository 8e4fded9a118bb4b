#include "IR/Types.h"

#include "Basic/Diagnostics.h"
#include "Basic/Unreachable.h"

namespace rpn {

static constexpr Type numberTypes[] = {
#define RPN_NUMBER(Id, ...) Type::Id,
#include "rpn/detail/Types.def"
};

std::optional<Type> findNumberType(std::string_view name) {
  for (const Type type : numberTypes)
    if (nameOf(type) == name)
      return type;
  return std::nullopt;
}

std::string listNumberTypes() {
  std::string list;
  for (const Type &type : numberTypes)
    list += (list.empty()                         ? ""
             : &type + 1 == std::end(numberTypes) ? " or "
                                                  : ", ") +
            quote(nameOf(type));
  return list;
}

std::string describe(Type type) {
  if (type == Type::Void)
    return "no value";
  return (nameOf(type).starts_with('i') ? "an " : "a ") + std::string(nameOf(type));
}

ValueType publicType(Type type) {
  switch (type) {
#define RPN_NUMBER(Id, ...)                                                                        \
  case Type::Id: return ValueType::Id;                                                             \
  case Type::Id##Array: return ValueType::Id##Array;
#include "rpn/detail/Types.def"
  case Type::Void:
  case Type::String:
  case Type::Frame:
  case Type::Invalid: break;
  }
  unreachable("only numbers and arrays are parameters or results");
}

Type typeOf(ValueType type) {
  switch (type) {
#define RPN_NUMBER(Id, ...)                                                                        \
  case ValueType::Id: return Type::Id;                                                             \
  case ValueType::Id##Array: return Type::Id##Array;
#include "rpn/detail/Types.def"
  }
  throwError(Diag::BadOption, {"a value has an unknown type"});
}

} // namespace rpn
