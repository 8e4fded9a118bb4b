// Builds the instructions of one function. It deals in routines, elements and slots, not in nodes.
#pragma once

#include "Quick/Blocks/BlockProgram.h"

namespace rpn::quick {

/// A value in a block of rows: where the instructions so far have left it, and in what form.
struct Block {
  Place place{};
  Element element = Element::Int64;
  bool isUniform = false;
  /// Whether each element is an Int8 that is 0 or 1.
  bool isTruth = false;
};

/// Each new block gets a virtual place of its own. finish() then packs those into few slots.
class InstructionBuilder {
public:
  /// With `isStrict`, library functions call the C library.
  InstructionBuilder(BlockProgram &program, bool isStrict) : program(program), isStrict(isStrict) {}

  /// `number` holds an int, a float or a float32, whichever matches `element`.
  Block constant(Cell number, Element element);
  /// Makes a block that several instructions may write. It starts as zeros.
  Block variable(Element element);
  /// A block at a given column or slot. finish() never moves it, so functions can share it.
  static Block fixed(std::size_t place, Element element) {
    return {static_cast<Place>(place), element};
  }

  /// The operands must have the element types that the routine takes.
  Block compute(Op operation, Element lane, std::span<const Block> operands);
  Block compute(Op operation, Element lane, std::initializer_list<Block> operands) {
    return compute(operation, lane, std::span(operands));
  }
  void computeInto(Block out, Op operation, Element lane, std::initializer_list<Block> operands);
  /// Runs a routine that findRoutine() does not supply. `element` is the type of its result.
  Block run(Routine *routine, Element element, std::initializer_list<Block> operands) {
    return append(routine, element, operands, std::nullopt);
  }
  /// Converts as C would. Adds no instruction if the bits stay as they are.
  Block convert(Block from, Element to);
  Block copy(Block from);
  /// Copies `from` to `out`, converting if need be. With `isLastUse`, the instruction that computes
  /// `from` may be changed to write straight to `out`.
  void copyInto(Block out, Block from, bool isLastUse = false);
  Block truthOf(Block from);

  std::uint32_t newLabel() { return labelCount++; }
  void add(Instruction::Kind kind, std::uint32_t target,
           std::initializer_list<Block> operands = {});

  /// Allocates slots from `firstSlot` on, advances `firstSlot` past them, and gives the
  /// instructions. `reusesSlots` must be false for a function with a loop, so that each block has a
  /// slot to itself.
  std::vector<Instruction> finish(std::size_t &firstSlot, bool reusesSlots);

  void reserve(std::size_t count) { instructions.reserve(count); }

private:
  Block append(RoutineKey key, std::span<const Block> operands, std::optional<Block> out);
  Block append(Routine *routine, Element element, std::span<const Block> operands,
               std::optional<Block> out);
  Place newPlace();
  void allocateSlots(std::size_t &firstSlot, bool reusesSlots);
  void resolveLabels();

  BlockProgram &program;
  const bool isStrict;
  std::vector<Instruction> instructions;
  std::uint32_t placeCount = 0;
  std::uint32_t labelCount = 0;
};

} // namespace rpn::quick
