#include "Array/Arguments.h"

#include "Array/Elements.h"
#include "Array/Overlap.h"
#include "Runtime/Runtime.h"
#include "rpn/detail/Arrays.h"

namespace rpn {

using detail::ArrayView;

static Element elementOfArray(ValueType type) {
  return detail::withElementOf(type, []<class T>(T) { return detail::elementOf<T>(); });
}

Value arrayArgument(const Variable &param, const ArrayView &given, Arena &arena,
                    std::span<const ArrayView> outputs) {
  if (given.shape.size() != 1)
    throwError(Diag::ArgumentShape, {quote(param.name), describe(typeOf(param.type)),
                                     countOf(given.shape.size(), "dimension")});
  const std::ptrdiff_t givenSize = sizeOf(given.element);
  checkArgument(param, isComplex(given.element)          ? ValueType::ComplexArray
                       : infoOf(given.element).isInteger ? ValueType::IntArray
                                                         : ValueType::FloatArray);
  const std::size_t length = given.shape[0];
  const Element element = elementOfArray(param.type);
  auto isClobberedBy = [&](const ArrayView &output) {
    const Footprint own(given);
    const Footprint written(output);
    return own.begin < written.end && written.begin < own.end;
  };
  const bool fits = element == given.element && (given.strides[0] == givenSize || length == 1) &&
                    reinterpret_cast<std::uintptr_t>(given.data) % sizeOf(partOf(element)) == 0;
  if (length == 0 || (fits && std::ranges::none_of(outputs, isClobberedBy)))
    return detail::arrayOfType(param.type, given.data, length);
  char *copy = arena.buffer(length * sizeOf(element));
  copyNumbers(copy, element, given.data, given.element, given.strides[0], length);
  return detail::arrayOfType(param.type, copy, length);
}

Value arrayArgument(const Variable &param, const Value &given, Arena &arena,
                    std::span<const ArrayView> outputs) {
  checkArgument(param, given.type());
  const Element element = elementOfArray(given.type());
  const std::size_t length = detail::lengthOf(given);
  const std::ptrdiff_t stride = sizeOf(element);
  const auto *first = reinterpret_cast<const char *>(detail::bytesOf(given).data());
  if (!first && length != 0)
    throwError(Diag::BadOption, {"an array has elements, but its data is null"});
  return arrayArgument(param,
                       ArrayView{const_cast<char *>(first), element, {&length, 1}, {&stride, 1}},
                       arena, outputs);
}

std::int64_t handleOf(const Value &array, Arena &arena) {
  const std::span bytes = detail::bytesOf(array);
  rpn_span &span = arena.make<rpn_span>(1).front();
  span = {const_cast<std::byte *>(bytes.data()), bytes.size()};
  return reinterpret_cast<std::intptr_t>(&span);
}

} // namespace rpn
