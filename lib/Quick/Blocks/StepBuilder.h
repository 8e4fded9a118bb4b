// Appends the steps of one function. It knows routines, elements and slots, and nothing of nodes.
#pragma once

#include "Quick/Blocks/BlockProgram.h"

namespace rpn::quick {

/// A block of numbers, as the steps so far leave it.
struct Block {
  Place place{};
  Element element = Element::Int64;
  bool isUniform = false;
  /// An Int8 that is 0 or 1.
  bool isTruth = false;
};

/// Each new block has a place of its own, until finish() packs them into few slots.
class StepBuilder {
public:
  /// With `isStrict`, library functions are the C library's.
  StepBuilder(BlockProgram &program, bool isStrict) : program(program), isStrict(isStrict) {}

  /// `number` is of the port type that goes with the element: an int, a float or a float32.
  Block constant(Cell number, Element element);
  /// For a block that several steps write. It starts as zeros.
  Block variable(Element element);
  /// A place that is not packed, so that other functions can use it too.
  static Block fixed(std::size_t place, Element element) {
    return {static_cast<Place>(place), element};
  }

  /// The operands must have the elements that the routine takes.
  Block compute(Op row, Element lane, std::span<const Block> operands);
  Block compute(Op row, Element lane, std::initializer_list<Block> operands) {
    return compute(row, lane, std::span(operands));
  }
  void computeInto(Block out, Op row, Element lane, std::initializer_list<Block> operands);
  /// A routine that is not in the table, and whose result has this element.
  Block run(Routine *routine, Element element, std::initializer_list<Block> operands) {
    return append(routine, element, operands, std::nullopt);
  }
  /// As C would convert it. This takes no step if the bits stay as they are.
  Block convert(Block from, Element to);
  Block copy(Block from);
  /// Converts too. With `isLastUse`, the step that computes `from` may write to `out` instead.
  void copyInto(Block out, Block from, bool isLastUse = false);
  Block truthOf(Block from);

  std::uint32_t newLabel() { return labelCount++; }
  void add(Step::Kind kind, std::uint32_t target, std::initializer_list<Block> operands = {});

  /// Gives the steps, whose slots start at `firstSlot`, and moves that past them. Without
  /// `reusesSlots`, which a loop needs, each block keeps its own.
  std::vector<Step> finish(std::size_t &firstSlot, bool reusesSlots);

  void reserve(std::size_t count) { steps.reserve(count); }

private:
  Block append(RoutineKey key, std::span<const Block> operands, std::optional<Block> out);
  Block append(Routine *routine, Element element, std::span<const Block> operands,
               std::optional<Block> out);
  Place newPlace();
  void allocateSlots(std::size_t &firstSlot, bool reusesSlots);
  void resolveLabels();

  BlockProgram &program;
  const bool isStrict;
  std::vector<Step> steps;
  std::uint32_t placeCount = 0;
  std::uint32_t labelCount = 0;
};

} // namespace rpn::quick
