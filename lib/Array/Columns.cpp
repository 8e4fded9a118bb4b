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

/// Describes a column of `Stored` that a kernel reads or writes as `Used`.
template <class Used, bool IsInput>
static rpn_column columnOf(const void *data, std::ptrdiff_t stride, Element element) {
  auto of = [&]<class Stored>(Stored) {
    constexpr auto converter = IsInput ? convert<Used, Stored> : convert<Stored, Used>;
    return rpn_column{static_cast<char *>(const_cast<void *>(data)), stride, sizeof(Stored),
                      std::is_same_v<Used, Stored> ? nullptr : converter};
  };
  switch (element) {
  case Element::Float64: return of(double{});
  case Element::Float32: return of(float{});
  case Element::Int64: return of(std::int64_t{});
  case Element::Int32: return of(std::int32_t{});
  case Element::Int16: return of(std::int16_t{});
  case Element::Int8: return of(std::int8_t{});
  case Element::UInt32: return of(std::uint32_t{});
  case Element::UInt16: return of(std::uint16_t{});
  case Element::UInt8: return of(std::uint8_t{});
  case Element::Bool: return of(Truth{});
  }
  throwError(Diag::BadOption, {"a column has an unknown element type"});
}

static bool holdsFloats(Element element) {
  return element == Element::Float64 || element == Element::Float32;
}

void BoundColumns::takeRows(std::size_t size, const std::string &name) {
  if (hasRows && size != rows)
    throwError(Diag::ColumnLength, {quote(name.empty() ? "result" : name), size, rows});
  rows = size;
  hasRows = true;
}

BoundColumns::BoundColumns(const Executable &executable, std::span<const Column> inputs,
                           std::optional<std::span<const OutColumn>> outputs,
                           std::optional<std::size_t> knownRows)
    : rows(knownRows.value_or(1)), count(inputs.size() + executable.results.size()), columns(count),
      scalars(inputs.size()), hasRows(knownRows.has_value()) {
  executable.checkCounts(inputs.size(), outputs ? outputs->size() : executable.results.size());
  rpn_column *next = columns.data();
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const Column &input = inputs[i];
    const Variable &param = executable.params[i];
    const bool isInt = param.type == ValueType::Int;
    if (isInt &&
        (input.scalar ? input.scalar->type() != ValueType::Int : holdsFloats(input.element)))
      throwError(Diag::CallArgumentType, {quote(param.name)});
    if (input.scalar) {
      scalars.data()[i] = toCell(*input.scalar, isInt ? Type::Int : Type::Float);
      *next++ = {reinterpret_cast<char *>(scalars.data() + i), 0, sizeof(Cell), nullptr};
      continue;
    }
    takeRows(input.rows, param.name);
    *next++ = (isInt ? columnOf<std::int64_t, true>
                     : columnOf<double, true>)(input.data, input.stride, input.element);
  }
  for (std::size_t i = 0; outputs && i < outputs->size(); ++i) {
    const OutColumn &output = (*outputs)[i];
    const Variable &result = executable.results[i];
    const bool isInt = result.type == ValueType::Int;
    if (!isInt && !holdsFloats(output.element))
      throwError(Diag::ColumnType, {quote(result.name.empty() ? "result" : result.name)});
    takeRows(output.rows, result.name);
    *next++ = (isInt ? columnOf<std::int64_t, false>
                     : columnOf<double, false>)(output.data, output.stride, output.element);
  }
}

} // namespace rpn
