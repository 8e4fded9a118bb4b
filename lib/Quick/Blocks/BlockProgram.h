// The quick tier for rows: a program as a list of steps, each of which runs one routine over a
// block of rows. The blocks are small enough to stay in the first cache from one step to the next.
//
// For `2 * x + sin(y)`, with x a column of doubles and y one of floats:
//
//   slot 0  = Mul.float64           constant 0, column 0
//   slot 1  = Cast.float32.float64  column 1
//   slot 2  = Sin.float64           slot 1
//   column 2 = Add.float64          slot 0, slot 2
//
// Jumps work as in a kernel: all steps run in order, a block of truth values says which rows are
// active, and stores and checks heed it.
#pragma once

#include "Runtime/Routines.h"
#include "Runtime/Site.h"

namespace rpn::quick {

/// Where a block is: the columns count from 0, and then come the slots. Constants count down from
/// -1.
enum class Place : std::int32_t {};

struct Step {
  enum class Kind : std::uint8_t {
    /// Runs the routine.
    Compute,
    /// These two go on at step `target`, if the block in[0] is all zero or if it is not.
    JumpIfNone,
    JumpIfAny,
    /// A row fails if in[0] holds for it. `target` is one of the checks.
    Check,
    /// Runs the function `target`.
    Call,
    /// Counts the steps that the first row of in[0] has, and polls the host now and then.
    CountStep,
    /// The place of jumps to `target`, until slots are allocated.
    Label,
  };

  Kind kind = Kind::Compute;
  /// As a Routine takes it.
  std::uint8_t moving = 0;
  /// If the result is uniform, the rows that fill it; otherwise 0.
  std::uint8_t uniformRows = 0;
  /// No step before this one has `out`, so it can go if none after it has.
  bool defines = false;
  std::uint32_t target = 0;
  Routine *routine = nullptr;
  Place out{};
  std::array<Place, 3> in{};
};

struct BlockProgram {
  struct Check {
    Site site;
    /// Of in[1] and in[2], the ints for the message.
    std::array<Element, 2> details;
  };
  struct alignas(64) Constant {
    std::array<char, uniformBytes> bytes;
  };

  /// Each has its own steps. Callees come before their callers, so the top level is last.
  std::vector<std::vector<Step>> functions;
  std::vector<Check> checks;
  std::vector<Constant> constants;
  /// The inputs, and then the outputs.
  std::vector<PortLayout> ports;
  std::size_t inputCount = 0;
  /// Of the columns and the slots.
  std::size_t placeCount = 0;
  /// The bytes of the widest element of a block.
  std::size_t widest = 1;
  /// If the program has jumps or calls, the slot of the active rows.
  std::optional<Place> mask;
  /// As in rpn_kernel.
  bool roundsToNearest = false;
};

/// Fills uniformBytes with copies of the `size` bytes at `number`.
void fillUniform(char *block, const void *number, std::size_t size);

} // namespace rpn::quick
