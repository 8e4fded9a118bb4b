// From an Element to its C++ type.
#pragma once

#include "Basic/Diagnostics.h"
#include "Engine/Values.h"
#include "rpn/Column.h"

namespace rpn {

/// Calls `action` with a value of the element's type. Throws Error for what is no Element.
template <class Action>
auto withTypeOf(Element element, Action action) {
  switch (element) {
#define RPN_ELEMENT(Name, CName, NumPyName, Stored)                                                \
  case Element::Name: return action(static_cast<Stored>(0));
#include "rpn/detail/Elements.def"
  }
  throwError(Diag::BadOption, {"a column has an unknown element type"});
}

/// The element that holds any value of a type in whole cells: one, or two for a complex number.
/// Reducers and tables keep their numbers so, and call them wide.
inline Element wideElementOf(ValueType type) {
  return type == ValueType::Int ? Element::Int64
         : isComplex(type)      ? Element::Complex128
                                : Element::Float64;
}

/// A contiguous column of wide numbers.
inline OutColumn wideColumn(Cell *cells, std::size_t rows, ValueType type) {
  return {cells, rows, static_cast<std::ptrdiff_t>(portCountOf(type) * sizeof(Cell)),
          wideElementOf(type)};
}

} // namespace rpn
