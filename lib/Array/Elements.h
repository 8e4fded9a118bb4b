// Copying numbers from one type of element to another.
#pragma once

#include "Engine/Values.h"
#include "IR/KernelLayout.h"

namespace rpn {

/// Calls `action` with a value of the element's C++ type. Throws Error for an invalid Element.
template <class Action>
auto withTypeOf(Element element, Action action) {
  switch (element) {
#define RPN_ELEMENT(Name, CName, NumPyName, Stored)                                                \
  case Element::Name: return action(static_cast<Stored>(0));
#include "rpn/detail/Elements.def"
  }
  throwError(Diag::BadOption, {"a column has an unknown element type"});
}

/// Throws Error for an invalid Element.
inline std::ptrdiff_t sizeOf(Element element) {
  return withTypeOf(element, [](auto sample) -> std::ptrdiff_t { return sizeof sample; });
}

inline bool isComplex(Element element) {
  return element == Element::Complex128 || element == Element::Complex64;
}

/// The element type of a complex number's real and imaginary parts. A real type is unchanged.
inline Element partOf(Element element) {
  return element == Element::Complex128  ? Element::Float64
         : element == Element::Complex64 ? Element::Float32
                                         : element;
}

/// The element that holds any value of a type in whole cells: one, or two for a complex number.
/// Reducers and tables store their numbers in this form, and call them wide.
inline Element wideElementOf(ValueType type) {
  return type == ValueType::Int ? Element::Int64
         : isComplex(type)      ? Element::Complex128
                                : Element::Float64;
}

/// Strides are in bytes, and nothing need be aligned.
using Copier = void (*)(char *to, std::ptrdiff_t toStride, const char *from,
                        std::ptrdiff_t fromStride, std::size_t count);

/// Gives a copier that converts as a kernel does. The element types must be equal, or one of them
/// must be a port's (Int64, Float32 or Float64). Floats do not convert to integers, and only `to`
/// may be complex.
Copier copierOf(Element to, Element from);

/// Copies like a Copier, into contiguous memory. The source may be complex if the destination is.
void copyNumbers(char *to, Element toElement, const char *from, Element fromElement,
                 std::ptrdiff_t fromStride, std::size_t count);
void writeValue(char *to, Element element, const Value &number);

} // namespace rpn
