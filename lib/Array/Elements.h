// Copying numbers from one type of element to another.
#pragma once

#include "Engine/Values.h"
#include "IR/KernelLayout.h"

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

/// Throws Error for what is no Element.
inline std::ptrdiff_t sizeOf(Element element) {
  return withTypeOf(element, [](auto sample) -> std::ptrdiff_t { return sizeof sample; });
}

inline bool isComplex(Element element) {
  return element == Element::Complex128 || element == Element::Complex64;
}

/// Of a complex number. Any other element is its own.
inline Element partOf(Element element) {
  return element == Element::Complex128  ? Element::Float64
         : element == Element::Complex64 ? Element::Float32
                                         : element;
}

/// The element that holds any value of a type in whole cells: one, or two for a complex number.
/// Reducers and tables keep their numbers so, and call them wide.
inline Element wideElementOf(ValueType type) {
  return type == ValueType::Int ? Element::Int64
         : isComplex(type)      ? Element::Complex128
                                : Element::Float64;
}

/// Strides are in bytes, and nothing need be aligned.
using Copier = void (*)(char *to, std::ptrdiff_t toStride, const char *from,
                        std::ptrdiff_t fromStride, std::size_t count);

/// Converts as a kernel does. The elements are the same, or one of them is that of a port. Floats
/// do not become integers, and only `to` may be complex.
Copier copierOf(Element to, Element from);

/// As a Copier, into contiguous memory. Complex numbers may go to complex ones.
void copyNumbers(char *to, Element toElement, const char *from, Element fromElement,
                 std::ptrdiff_t fromStride, std::size_t count);
void writeValue(char *to, Element element, const Value &number);

} // namespace rpn
