// The quick tier for rows: a program as a list of instructions, each of which runs one routine over
// a block of rows. The blocks are small enough to stay in the L1 cache between instructions.
//
// For `2 * x + sin(y)`, with x a column of doubles and y one of float32s:
//
//   slot 0   = Mul.float64          constant 0, column 0
//   slot 1   = Cast.float32.float64 column 1
//   slot 2   = Sin.float64          slot 1
//   column 2 = Add.float64          slot 0, slot 2
//
// Jumps work as in a kernel: all instructions run in order, and stores and checks heed a mask,
// which is a block of truth values that says which rows are active.
#pragma once

#include "Runtime/Routines.h"
#include "Runtime/Site.h"

namespace rpn::quick {

/// Where a block is stored. The columns are numbered from 0, and the slots (scratch buffers) follow
/// them. Constants are numbered down from -1.
enum class Place : std::int32_t {};

struct Instruction {
  enum class Kind : std::uint8_t {
    /// Runs the routine.
    Compute,
    /// These two jump to instruction `target` if in[0] holds for no row, or for any row.
    JumpIfNone,
    JumpIfAny,
    /// A row fails if in[0] holds for it. `target` is an index into BlockProgram::checks.
    Check,
    /// Runs the function `target`.
    Call,
    /// Implements a Step node: counts as many loop rounds or calls as the first row of in[0] says,
    /// and polls the host now and then.
    CountStep,
    /// Marks where jumps to label `target` land. InstructionBuilder::finish() removes all labels.
    Label,
  };

  Kind kind = Kind::Compute;
  /// A bit for each operand that is not uniform, as a Routine takes it.
  std::uint8_t moving = 0;
  /// If the result is uniform, the number of rows that fill its uniformBytes; otherwise 0.
  std::uint8_t uniformRows = 0;
  /// Whether this is the first instruction to write `out`. If so, it is dead unless a later one
  /// uses `out`.
  bool defines = false;
  std::uint32_t target = 0;
  Routine *routine = nullptr;
  Place out{};
  std::array<Place, 3> in{};
};

struct BlockProgram {
  struct Check {
    Site site;
    /// The element types of in[1] and in[2], which hold the ints for the message.
    std::array<Element, 2> details;
  };
  struct alignas(64) Constant {
    std::array<char, uniformBytes> bytes;
  };

  /// The instructions of each function. Callees precede their callers, so the top level is last.
  std::vector<std::vector<Instruction>> functions;
  std::vector<Check> checks;
  std::vector<Constant> constants;
  /// The inputs, and then the outputs.
  std::vector<PortLayout> ports;
  std::size_t inputCount = 0;
  /// The number of columns plus the number of slots.
  std::size_t placeCount = 0;
  /// The size in bytes of the widest element in any block that is not uniform.
  std::size_t widest = 1;
  /// The slot of the mask, if the top level has a jump, a call or an early Return.
  std::optional<Place> mask;
  /// As in rpn_kernel.
  bool roundsToNearest = false;
};

/// Fills the uniformBytes bytes at `block` with copies of the `size` bytes at `number`.
void fillUniform(char *block, const void *number, std::size_t size);

} // namespace rpn::quick
