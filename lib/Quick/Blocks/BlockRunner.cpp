// Routines work on a column in place if it is contiguous and the block has a multiple of
// routineRows rows. Otherwise the column is copied to or from a buffer.
//
// When a row fails, the block is cut short before that row, and the remaining instructions run on
// the earlier rows. So the error that remains at the end is that of the first row that fails.
#include "Quick/Blocks/BlockRunner.h"

#include <cstring>

namespace rpn::quick {

/// Together the buffers should fit in the L1 cache, but a block should also be long enough to
/// amortise the call of a routine.
static std::size_t chooseBlockRows(const BlockProgram &program) {
  constexpr std::size_t cacheBytes = 24 << 10;
  constexpr std::size_t fewestBytes = 1024;
  constexpr std::size_t mostBytes = 4096;
  const std::size_t fitting = cacheBytes / std::max<std::size_t>(program.placeCount, 1);
  return std::clamp(std::bit_floor(fitting), fewestBytes, mostBytes) / program.widest;
}

BlockRunner::BlockRunner(const BlockProgram &program, Execution &context, Arena &arena)
    : program(program), context(context), blockRows(chooseBlockRows(program)),
      bufferBytes(blockRows * program.widest),
      buffers(arena.buffer(bufferBytes * program.placeCount)),
      places(arena.make<char *>(program.constants.size() + program.placeCount).data() +
             program.constants.size()) {
  for (std::size_t i = 0; i < program.placeCount; ++i)
    places[i] = bufferOf(i);
  for (std::size_t i = 0; i < program.constants.size(); ++i)
    *(places - 1 - i) = const_cast<char *>(program.constants[i].bytes.data());
}

template <std::ptrdiff_t Size>
static void copyElements(char *to, std::ptrdiff_t toStride, const char *from,
                         std::ptrdiff_t fromStride, std::size_t count) {
  if (toStride == Size && fromStride == Size) {
    std::memcpy(to, from, count * Size);
    return;
  }
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; ++i, to += toStride, from += fromStride)
    std::memcpy(to, from, Size);
}

static auto copierOf(std::size_t size) {
  constexpr std::array bySize{copyElements<1>, copyElements<2>, copyElements<4>, copyElements<8>};
  return bySize[std::countr_zero(size)];
}

static char *locate(const rpn_cursor &cursor, std::int64_t run, std::int64_t row) {
  return cursor.data + run * cursor.run_stride + row * cursor.stride;
}

void BlockRunner::pointColumns(const rpn_cursor *cursors, std::int64_t run, std::int64_t row) {
  const std::size_t spare = (0 - count) % routineRows;
  for (std::size_t i = 0; i < program.ports.size(); ++i) {
    const PortLayout &port = program.ports[i];
    const std::ptrdiff_t size = infoOf(port.element).bytes;
    if (port.access == Access::Unused || (port.access == Access::Uniform && row != 0))
      continue;
    char *first = locate(cursors[i], run, row);
    if (port.access == Access::Uniform) {
      fillUniform(places[i], first, size);
      continue;
    }
    places[i] = cursors[i].stride == size && spare == 0 ? first : bufferOf(i);
    if (places[i] == first || i >= program.inputCount)
      continue;
    copierOf(size)(places[i], size, first, cursors[i].stride, count);
    // The padding repeats the last row, so that it is no slower to compute than real data.
    char *end = places[i] + count * size;
    copierOf(size)(end, size, end - size, 0, spare);
  }
}

void BlockRunner::writeOutputs(const rpn_cursor *cursors, std::int64_t run, std::int64_t row) {
  for (std::size_t i = program.inputCount; i < program.ports.size(); ++i) {
    const std::ptrdiff_t size = infoOf(program.ports[i].element).bytes;
    if (places[i] == bufferOf(i))
      copierOf(size)(locate(cursors[i], run, row), cursors[i].stride, places[i], size, count);
  }
}

bool BlockRunner::run(const rpn_tile &tile) {
  for (std::int64_t run = 0; run < tile.runs; ++run) {
    for (std::int64_t row = 0; row < tile.rows; row += static_cast<std::int64_t>(blockRows)) {
      const std::size_t whole = count = std::min<std::size_t>(blockRows, tile.rows - row);
      pointColumns(tile.cursors, run, row);
      if (program.mask)
        std::memset(at(*program.mask), 1, blockRows);
      execute(program.functions.back());
      writeOutputs(tile.cursors, run, row);
      if (count != whole) {
        context.row = run * tile.rows + row + static_cast<std::int64_t>(count);
        return false;
      }
    }
  }
  return true;
}

// NOLINTNEXTLINE(misc-no-recursion): calls that run in lanes nest only a few deep.
void BlockRunner::execute(const std::vector<Instruction> &instructions) {
  const Instruction *const end = instructions.data() + instructions.size();
  for (const Instruction *next = instructions.data(); next != end;) {
    const Instruction &instruction = *next++;
    if (instruction.kind == Instruction::Kind::Compute) [[likely]] {
      instruction.routine(
          at(instruction.out), at(instruction.in[0]), at(instruction.in[1]), at(instruction.in[2]),
          instruction.uniformRows != 0 ? instruction.uniformRows : count, instruction.moving);
      continue;
    }
    if (instruction.kind == Instruction::Kind::Check) {
      check(instruction);
    } else if (instruction.kind == Instruction::Kind::Call) {
      execute(program.functions[instruction.target]);
    } else if (instruction.kind == Instruction::Kind::CountStep) {
      countSteps(instruction);
    } else if ((std::memchr(at(instruction.in[0]), 1, count) != nullptr) ==
               (instruction.kind == Instruction::Kind::JumpIfAny)) {
      const Instruction *const target = instructions.data() + instruction.target;
      if (target < next)
        countRound(next - target);
      next = target;
    }
    if (count == 0)
      return;
  }
}

/// Meters one round of a loop that is `instructions` long, in the units of Successor::countWork().
void BlockRunner::countRound(std::ptrdiff_t instructions) {
  constexpr std::size_t workOfCallingARoutine = 12;
  context.work_left -= instructions * static_cast<std::int64_t>(workOfCallingARoutine + count / 2);
  if (context.work_left < 0)
    context.reportWork(false);
}

static std::int64_t readInt(const char *block, Element element, std::size_t row) {
  const ElementInfo &info = infoOf(element);
  std::int64_t number = 0;
  std::memcpy(&number, block + row * info.bytes, info.bytes);
  const unsigned unused = 64 - 8 * info.bytes;
  return element == Element::Bool ? std::min<std::int64_t>(number, 1)
         : info.isSigned          ? number << unused >> unused
                                  : number;
}

/// A program that runs in lanes has no step limit. So the count only paces the polling and need not
/// be exact, and no site is ever reported. It is clamped because an inactive row may hold anything.
void BlockRunner::countSteps(const Instruction &instruction) {
  const std::int64_t steps = readInt(at(instruction.in[0]), Element::Int64, 0);
  context.fuel -= routineRows * std::clamp<std::int64_t>(steps, 1, INT32_MAX);
  if (context.fuel < 0)
    context.refuel({Diag::StepLimit, SourceRange::nowhere()});
}

void BlockRunner::check(const Instruction &instruction) {
  auto moves = [&](std::size_t i) { return (instruction.moving >> i & 1) != 0; };
  const char *fails = at(instruction.in[0]);
  const auto *first = static_cast<const char *>(std::memchr(fails, 1, moves(0) ? count : 1));
  if (!first)
    return;
  count = first - fails;
  const auto &[site, details] = program.checks[instruction.target];
  context.site = reinterpret_cast<const void *>(site.packed()); // NOLINT(performance-no-int-to-ptr)
  for (std::size_t i = 0; i < details.size(); ++i)
    context.operands[i] = readInt(at(instruction.in[1 + i]), details[i], moves(1 + i) ? count : 0);
  for (std::size_t i = program.inputCount; i < program.ports.size(); ++i)
    places[i] = bufferOf(i);
}

} // namespace rpn::quick
