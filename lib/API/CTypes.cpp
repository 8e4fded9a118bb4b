// Converting the enumerations and values of the C API to those of C++, and back.
#include "API/CBridge.h"
#include "Engine/Executable.h"
#include "Engine/Values.h"
#include "rpn/detail/Arrays.h"

#include <cstdlib>

namespace rpn {

rpn_type toC(ValueType type) {
  switch (type) {
  case ValueType::Int: return RPN_INT;
  case ValueType::Float: return RPN_FLOAT;
  case ValueType::IntArray: return RPN_INT_ARRAY;
  case ValueType::FloatArray: return RPN_FLOAT_ARRAY;
  case ValueType::Float32: return RPN_SINGLE;
  case ValueType::Float32Array: return RPN_SINGLE_ARRAY;
  case ValueType::Complex: return RPN_COMPLEX;
  case ValueType::ComplexArray: return RPN_COMPLEX_ARRAY;
  case ValueType::Complex64: return RPN_SINGLE_COMPLEX;
  case ValueType::Complex64Array: return RPN_SINGLE_COMPLEX_ARRAY;
  }
  unreachable("the library has made this type");
}

ValueType numberTypeFromC(rpn_type type) {
  switch (type) {
  case RPN_INT: return ValueType::Int;
  case RPN_FLOAT: return ValueType::Float;
  case RPN_SINGLE: return ValueType::Float32;
  case RPN_COMPLEX: return ValueType::Complex;
  case RPN_SINGLE_COMPLEX: return ValueType::Complex64;
  case RPN_INT_ARRAY:
  case RPN_FLOAT_ARRAY:
  case RPN_SINGLE_ARRAY:
  case RPN_COMPLEX_ARRAY:
  case RPN_SINGLE_COMPLEX_ARRAY: break;
  }
  throw std::invalid_argument("a value has a bad type");
}

static std::optional<ValueType> arrayTypeFromC(rpn_type type) {
#define RPN_NUMBER(Id, ...)                                                                        \
  if (type == toC(ValueType::Id##Array))                                                           \
    return ValueType::Id##Array;
#include "rpn/detail/Types.def"
  return std::nullopt;
}

Value readFromC(const rpn_value *&next, const rpn_value *end) {
  const rpn_value first = *next++;
  if (const std::optional<ValueType> array = arrayTypeFromC(first.type)) {
    requireArgument(next != end && next->type == first.type && next->as.i >= 0,
                    "an array takes two values of its type: the elements, and their number");
    return detail::arrayOfType(*array, first.as.elements, (next++)->as.i);
  }
  const ValueType type = numberTypeFromC(first.type);
  if (type == ValueType::Int)
    return first.as.i;
  if (!isComplex(type))
    return type == ValueType::Float ? first.as.f : convertValue(first.as.f, type);
  requireArgument(next != end && next->type == first.type,
                  "a complex number takes two values of its type");
  return convertValue(std::complex(first.as.f, (next++)->as.f), type);
}

void writeToC(rpn_value *&next, const Value &value) {
  const rpn_type type = toC(value.type());
  if (type == RPN_INT) {
    *next++ = {type, {.i = value.asInt()}};
  } else if (value.isComplex()) {
    *next++ = {type, {.f = value.asComplex().real()}};
    *next++ = {type, {.f = value.asComplex().imag()}};
  } else {
    *next++ = {type, {.f = value.asFloat()}};
  }
}

void checkRoomForResults(const Program &program, std::size_t count) {
  const PreparedProgram &prepared = detail::ProgramAccess::preparedOf(program);
  std::size_t needed = 0;
  for (const Variable &result : prepared.results)
    needed += isComplex(result.type) || isArray(result.type) ? 2 : 1;
  if (count == needed)
    return;
  requireArgument(needed == prepared.results.size(),
                  "the results need a value each, and two for a complex number or an array");
  prepared.checkCounts(prepared.params.size(), count);
}

void writeResults(std::span<const Value> values, rpn_value *results) {
  // Copy every array before writing any result, so that running out of memory leaves the caller
  // nothing to free.
  std::vector<std::unique_ptr<void, decltype(&std::free)>> copies;
  for (const Value &value : values) {
    if (!value.isArray())
      continue;
    const std::span bytes = detail::bytesOf(value);
    copies.emplace_back(nullptr, std::free).reset(std::malloc(bytes.size() + 1));
    void *copy = copies.back().get();
    if (!copy)
      throw std::bad_alloc();
    std::ranges::copy(bytes, static_cast<std::byte *>(copy));
  }
  auto copy = copies.begin();
  for (const Value &value : values) {
    if (!value.isArray()) {
      writeToC(results, value);
      continue;
    }
    *results++ = {toC(value.type()), {.elements = (copy++)->release()}};
    *results++ = {toC(value.type()), {.i = static_cast<std::int64_t>(detail::lengthOf(value))}};
  }
}

Element fromC(rpn_element element) {
  switch (element) {
#define RPN_ELEMENT(Name, CName, NumPyName, Stored)                                                \
  case CName: return Element::Name;
#include "rpn/detail/Elements.def"
  }
  throw std::invalid_argument("a column has an unknown element type");
}

Reduction fromC(rpn_reduction reduction) {
  switch (reduction) {
  case RPN_SUM: return Reduction::Sum;
  case RPN_MIN: return Reduction::Min;
  case RPN_MAX: return Reduction::Max;
  case RPN_MEAN: return Reduction::Mean;
  case RPN_PRODUCT: return Reduction::Product;
  }
  throw std::invalid_argument("the reduction is unknown");
}

Output fromC(rpn_output output) {
  switch (output) {
  case RPN_OUTPUT_OBJECT: return Output::Object;
  case RPN_OUTPUT_ASSEMBLY: return Output::Assembly;
  case RPN_OUTPUT_LLVM: return Output::LLVM;
  case RPN_OUTPUT_C: return Output::C;
  case RPN_OUTPUT_HEADER: return Output::Header;
  case RPN_OUTPUT_IR: return Output::IR;
  case RPN_OUTPUT_POSTFIX: return Output::Postfix;
  case RPN_OUTPUT_DOT: return Output::Dot;
  }
  throw std::invalid_argument("the output is unknown");
}

} // namespace rpn
