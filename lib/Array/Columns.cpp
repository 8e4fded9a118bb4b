#include "Array/Columns.h"

#include <cstring>

namespace rpn {

/// A byte that counts as 1 unless it is zero.
struct Truth {
  Truth() = default;
  explicit Truth(auto number) : byte(number != 0 ? 1 : 0) {}
  template <class T>
  explicit operator T() const {
    return byte != 0 ? 1 : 0;
  }
  std::uint8_t byte = 0;
};

template <class To, class From>
static void convert(char *to, std::int64_t toStride, const char *from, std::int64_t fromStride,
                    std::int64_t rows) {
  auto copy = [&](std::int64_t toStep, std::int64_t fromStep) {
    for (std::int64_t i = 0; i < rows; ++i) {
      From source;
      std::memcpy(&source, from + i * fromStep, sizeof source);
      const auto target = static_cast<To>(source); // NOLINT(bugprone-signed-char-misuse)
      std::memcpy(to + i * toStep, &target, sizeof target);
    }
  };
  // With constant strides the compiler vectorises the loop.
  if (toStride == sizeof(To) && fromStride == sizeof(From))
    copy(sizeof(To), sizeof(From));
  else
    copy(toStride, fromStride);
}

/// Calls `action` with a value of the element's C++ type.
template <class Action>
static auto withTypeOf(Element element, Action action) {
  switch (element) {
#define RPN_ELEMENT(Name, CName, NumPyName, Stored)                                                \
  case Element::Name:                                                                              \
    return action(std::conditional_t<std::is_same_v<Stored, bool>, Truth, Stored>{});
#include "rpn/detail/Elements.def"
  }
  throwError(Diag::BadOption, {"a column has an unknown element type"});
}

/// Describes a column that a kernel reads or writes as `Used`.
template <class Used, bool IsInput>
static rpn_column columnOf(const void *data, std::ptrdiff_t stride, Element element) {
  return withTypeOf(element, [&]<class Stored>(Stored) {
    constexpr auto converter = IsInput ? convert<Used, Stored> : convert<Stored, Used>;
    return rpn_column{static_cast<char *>(const_cast<void *>(data)), stride, sizeof(Stored),
                      std::is_same_v<Used, Stored> ? nullptr : converter, sizeof(Used)};
  });
}

static bool holdsFloats(Element element) {
  return withTypeOf(element, []<class Stored>(Stored) { return std::is_floating_point_v<Stored>; });
}

void BoundColumns::takeRows(std::size_t size, const std::string &name) {
  if (hasRows && size != rows)
    throwError(Diag::ColumnLength, {quote(name.empty() ? "result" : name), size, rows});
  rows = size;
  hasRows = true;
}

BoundColumns::BoundColumns(const PreparedProgram &program, std::span<const Column> inputs,
                           std::span<const OutColumn> outputs, std::optional<std::size_t> knownRows)
    : rows(knownRows.value_or(1)), count(inputs.size() + program.results.size()), columns(count),
      scalars(inputs.size()), hasRows(knownRows.has_value()) {
  rpn_column *next = columns.data();
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const Column &input = inputs[i];
    const Variable &param = program.params[i];
    const bool isInt = param.type == ValueType::Int;
    if (isInt &&
        (input.scalar ? input.scalar->type() != ValueType::Int : holdsFloats(input.element)))
      throwError(Diag::CallArgumentType, {quote(param.name)});
    if (input.scalar) {
      scalars.data()[i] = toCell(*input.scalar, isInt ? Type::Int : Type::Float);
      *next++ = {reinterpret_cast<char *>(scalars.data() + i), 0, sizeof(Cell), nullptr,
                 sizeof(Cell)};
      continue;
    }
    takeRows(input.rows, param.name);
    *next++ = (isInt ? columnOf<std::int64_t, true>
                     : columnOf<double, true>)(input.data, input.stride, input.element);
  }
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const OutColumn &output = outputs[i];
    const Variable &result = program.results[i];
    const bool isInt = result.type == ValueType::Int;
    if (!isInt && !holdsFloats(output.element))
      throwError(Diag::ColumnType, {quote(result.name.empty() ? "result" : result.name)});
    takeRows(output.rows, result.name);
    *next++ = (isInt ? columnOf<std::int64_t, false>
                     : columnOf<double, false>)(output.data, output.stride, output.element);
  }
}

} // namespace rpn
