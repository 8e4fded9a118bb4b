#include "Array/Ports.h"

#include "Array/Arguments.h"
#include "Array/Elements.h"
#include "IR/Restrictions.h"

#include <bit>
#include <utility>

namespace rpn {
namespace {

class Binder {
public:
  Binder(const Call &call, Arena &arena)
      : program(call.executable.program), outputs(call.outputs), arena(arena),
        ports(arena.make<PortView>(
            program.module.main().params.size() +
            (call.outputs.empty() ? 0 : program.module.main().results.size()))),
        hasNarrowInput(std::ranges::any_of(call.inputs, [](const Operand &input) {
          return sizeOf(input.array.element) < std::ptrdiff_t{sizeof(Cell)};
        })) {}

  void addInput(const Operand &input, std::size_t position) {
    const Variable &param = program.params[position];
    operand = position;
    if (program.hasArrays && isArray(param.type) && input.scalar) {
      Cell &cell = arena.make<Cell>(1).front();
      cell.i = handleOf(arrayArgument(param, *input.scalar, arena, outputs), arena);
      return add({reinterpret_cast<char *>(&cell), Element::Int64});
    }
    if (input.scalar) {
      checkArgument(param, input.scalar->type());
      return addScalar(*input.scalar, typeOf(param.type));
    }
    const Element element = input.array.element;
    checkArgument(param, isComplex(element)          ? ValueType::Complex
                         : infoOf(element).isInteger ? ValueType::Int
                                                     : ValueType::Float);
    if (isComplex(element))
      return addParts(input.array);
    add(input.array);
    if (isComplex(param.type))
      addScalar(0.0, portTypeOf(param.type));
  }

  void addOutput(const ArrayView &output, std::size_t position, bool averages) {
    const Variable &result = program.results[position];
    operand = position;
    (void)sizeOf(output.element);
    if (isComplex(result.type) && !isComplex(output.element))
      throwError(Diag::ComplexColumn, {quoteName(result)});
    if (infoOf(output.element).isInteger && (result.type != ValueType::Int || averages))
      throwError(Diag::ColumnType, {quoteName(result)});
    isComplex(result.type) ? addParts(output) : add(output);
  }

  [[nodiscard]] std::span<const PortView> all() const { return ports; }

private:
  void add(const ArrayView &array) { ports[count++] = {array, false, operand}; }

  void addParts(ArrayView array) {
    array.element = array.element == Element::Complex128 ? Element::Float64 : Element::Float32;
    add(array);
    ports[count - 1].isRealPart = true;
    // An array without elements may be null.
    array.data += array.data ? sizeOf(array.element) : 0;
    add(array);
  }

  /// If the call has narrow columns, a small int scalar gets a narrow element type too, so that it
  /// does not force wider lanes.
  [[nodiscard]] Element elementOf(Cell cell, Type type) const {
    if (type != Type::Int || !hasNarrowInput || !std::in_range<std::int32_t>(cell.i))
      return plainElementOf(type);
    return std::in_range<std::int16_t>(cell.i) ? Element::Int16 : Element::Int32;
  }

  void addScalar(const Value &value, Type type) {
    static_assert(std::endian::native == std::endian::little, "a cell starts with its low bits");
    const std::span cells = arena.make<Cell>(cellsOf(type));
    writeCells(value, type, cells.data());
    for (Cell &cell : cells)
      add({reinterpret_cast<char *>(&cell), elementOf(cell, partOf(type))});
  }

  const PreparedProgram &program;
  std::span<const ArrayView> outputs;
  Arena &arena;
  std::span<PortView> ports;
  const bool hasNarrowInput;
  std::size_t count = 0;
  std::size_t operand = 0;
};

} // namespace

std::span<const PortView> bindPorts(const Call &call, bool averages, Arena &arena) {
  if (const PreparedProgram &program = call.executable.program; program.hasArrays)
    checkFitsRows(program.module, program.input->source);
  Binder binder(call, arena);
  for (std::size_t i = 0; i < call.inputs.size(); ++i)
    binder.addInput(call.inputs[i], i);
  for (std::size_t i = 0; i < call.outputs.size(); ++i)
    binder.addOutput(call.outputs[i], i, averages);
  return binder.all();
}

} // namespace rpn
