// A kernel sees only real numbers. So a complex column becomes two strided columns, one of each
// part, and a real column that feeds a complex parameter is paired with a scalar zero.
#include "Array/Columns.h"

#include "Array/Elements.h"

#include <cstring>

namespace rpn {

template <class T>
static T load(const char *from) {
  if constexpr (std::is_same_v<T, bool>) {
    return *from != 0; // A host's byte may be neither 0 nor 1.
  } else {
    T number;
    std::memcpy(&number, from, sizeof number);
    return number;
  }
}

template <class To, class From>
static To convertNumber(From number) {
  if constexpr (detail::ComplexNumber<To>)
    return convertNumber<typename To::value_type>(number);
  else if constexpr (std::is_same_v<To, float> && std::is_same_v<From, std::int64_t>)
    return static_cast<float>(static_cast<double>(number)); // As a scalar argument is rounded.
  else
    return static_cast<To>(number); // NOLINT(bugprone-signed-char-misuse)
}

template <class To, class From>
static void convert(char *to, std::int64_t toStride, const char *from, std::int64_t fromStride,
                    std::int64_t rows) {
  auto copy = [&](std::int64_t toStep, std::int64_t fromStep) {
    for (std::int64_t i = 0; i < rows; ++i) {
      const To target = convertNumber<To>(load<From>(from + i * fromStep));
      std::memcpy(to + i * toStep, &target, sizeof target);
    }
  };
  // With constant strides the compiler vectorises the loop.
  if (toStride == sizeof(To) && fromStride == sizeof(From))
    copy(sizeof(To), sizeof(From));
  else
    copy(toStride, fromStride);
}

/// Calls `action` with a value of the type that a kernel has for each port of a `type`.
template <class Action>
static void withPortType(ValueType type, Action action) {
  if (type == ValueType::Int)
    action(std::int64_t{});
  else if (type == ValueType::Float32 || type == ValueType::Complex64)
    action(float{});
  else
    action(double{});
}

enum class Direction { In, Out };

/// A column of `Stored` that a kernel reads or writes as `Used`.
template <Direction Way, class Used, class Stored>
static rpn_column columnOf(const void *data, std::ptrdiff_t stride) {
  rpn_column column{static_cast<char *>(const_cast<void *>(data)), stride, sizeof(Stored), nullptr,
                    sizeof(Used)};
  if constexpr (std::is_same_v<Used, Stored>)
    return column;
  else if constexpr (Way == Direction::In)
    column.convert = convert<Used, Stored>;
  else
    column.convert = convert<Stored, Used>;
  return column;
}

template <Direction Way, class Used, class Part>
static void bindParts(rpn_column *&next, const void *data, std::ptrdiff_t stride) {
  *next++ = columnOf<Way, Used, Part>(data, stride);
  // A column of no rows may be null.
  *next++ = columnOf<Way, Used, Part>(data ? static_cast<const char *>(data) + sizeof(Part) : data,
                                      stride);
}

static std::string quoteResult(const std::string &name) {
  return quote(name.empty() ? "result" : name);
}

void bindOutput(rpn_column *&next, const OutColumn &output, const Variable &result) {
  withTypeOf(output.element, [&]<class Stored>(Stored) {
    if (isComplex(result.type) && !detail::ComplexNumber<Stored>)
      throwError(Diag::ComplexColumn, {quoteResult(result.name)});
    withPortType(result.type, [&]<class Used>(Used) {
      if constexpr (detail::ComplexNumber<Stored>)
        if (isComplex(result.type))
          return bindParts<Direction::Out, Used, typename Stored::value_type>(next, output.data,
                                                                              output.stride);
      if constexpr (std::is_integral_v<Stored> && !std::is_integral_v<Used>)
        throwError(Diag::ColumnType, {quoteResult(result.name)});
      else
        *next++ = columnOf<Direction::Out, Used, Stored>(output.data, output.stride);
    });
  });
}

void BoundColumns::bindScalar(rpn_column *&next, const Value &value, ValueType type) {
  Cell *cell = scalars.data() + (next - columns.data());
  writeCells(value, typeOf(type), cell);
  const std::int64_t size = infoOf(portTypeOf(type)).bytes;
  for (const Cell *end = cell + portCountOf(type); cell != end; ++cell)
    *next++ = {reinterpret_cast<char *>(cell), 0, size, nullptr, size};
}

void BoundColumns::bindInput(rpn_column *&next, const Column &input, const Variable &param) {
  if (input.scalar) {
    checkArgument(param, input.scalar->type());
    return bindScalar(next, *input.scalar, param.type);
  }
  withTypeOf(input.element, [&]<class Stored>(Stored sample) {
    checkArgument(param, Value(sample).type());
    withPortType(param.type, [&]<class Used>(Used) {
      if constexpr (detail::ComplexNumber<Stored>) {
        bindParts<Direction::In, Used, typename Stored::value_type>(next, input.data, input.stride);
      } else {
        *next++ = columnOf<Direction::In, Used, Stored>(input.data, input.stride);
        if (isComplex(param.type))
          bindScalar(next, 0.0, publicType(portTypeOf(param.type)));
      }
    });
  });
  takeRows(input.rows, param.name);
}

void BoundColumns::takeRows(std::size_t size, const std::string &name) {
  if (hasRows && size != rows)
    throwError(Diag::ColumnLength, {quoteResult(name), size, rows});
  rows = size;
  hasRows = true;
}

BoundColumns::BoundColumns(const PreparedProgram &program, std::span<const Column> inputs,
                           std::span<const OutColumn> outputs, std::optional<std::size_t> knownRows)
    : rows(knownRows.value_or(1)), inputCount(program.module.main().params.size()),
      columns(inputCount + program.module.main().results.size()), scalars(inputCount),
      hasRows(knownRows.has_value()) {
  rpn_column *next = columns.data();
  for (std::size_t i = 0; i < inputs.size(); ++i)
    bindInput(next, inputs[i], program.params[i]);
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    bindOutput(next, outputs[i], program.results[i]);
    takeRows(outputs[i].rows, program.results[i].name);
  }
  count = next - columns.data();
}

bool BoundColumns::overlap() {
  rpn_kernel shape{};
  shape.inputs = static_cast<std::int64_t>(inputCount);
  shape.outputs = static_cast<std::int64_t>(count - inputCount);
  return rpn_any_collision(&shape, columns.data(), static_cast<std::int64_t>(rows)) != 0;
}

} // namespace rpn
