#include "Engine/Values.h"

#include "Basic/Diagnostics.h"

namespace rpn {

void rejectArgument(const Variable &param, ValueType given) {
  if (isArray(param.type) || isArray(given))
    throwError(Diag::ArgumentShape,
               {quote(param.name), describe(typeOf(param.type)), describe(typeOf(given))});
  if (isComplex(given))
    throwError(Diag::ComplexArgument, {quote(param.name), quote(param.name + ":complex")});
  throwError(Diag::CallArgumentType, {quote(param.name)});
}

Value convertValue(const Value &value, ValueType type) {
  std::array<Cell, 2> cells{};
  writeCells(value, typeOf(type), cells.data());
  return readCells(cells.data(), typeOf(type));
}

} // namespace rpn
