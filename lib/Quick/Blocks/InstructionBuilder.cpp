#include "Quick/Blocks/InstructionBuilder.h"

#include "Quick/Blocks/InstructionSet.h"

#include <cstring>

namespace rpn::quick {

/// Places from this number on are virtual: they have no slot yet.
static constexpr std::int32_t firstUnpacked = 1 << 30;

static std::size_t sizeOf(Element element) { return infoOf(element).bytes; }

static Element signedElementOf(std::size_t bytes) { return laneElements[std::countr_zero(bytes)]; }

void fillUniform(char *block, const void *number, std::size_t size) {
  std::uint64_t word = 0;
  std::memcpy(&word, number, size);
  for (; size < sizeof word; size *= 2)
    word |= word << 8 * size;
  for (std::size_t at = 0; at < uniformBytes; at += sizeof word)
    std::memcpy(block + at, &word, sizeof word);
}

Place InstructionBuilder::newPlace() { return static_cast<Place>(firstUnpacked + placeCount++); }

Block InstructionBuilder::constant(Cell number, Element element) {
  static_assert(std::endian::native == std::endian::little, "a cell starts with its low bits");
  fillUniform(program.constants.emplace_back().bytes.data(), &number, sizeOf(element));
  return {static_cast<Place>(-std::ssize(program.constants)), element, true};
}

Block InstructionBuilder::variable(Element element) {
  const Block block{newPlace(), element};
  copyInto(block, constant({}, element));
  instructions.back().defines = true;
  return block;
}

Block InstructionBuilder::append(RoutineKey key, std::span<const Block> operands,
                                 std::optional<Block> out) {
  for (std::size_t i = 0; i < operands.size(); ++i)
    assert(operands[i].element == key.elementOf(i));
  return append(findRoutine(key), key.elementOf(operands.size()), operands, out);
}

Block InstructionBuilder::append(Routine *routine, Element element, std::span<const Block> operands,
                                 std::optional<Block> out) {
  Instruction &instruction = instructions.emplace_back();
  instruction.routine = routine;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    instruction.in[i] = operands[i].place;
    instruction.moving |= (operands[i].isUniform ? 0 : 1) << i;
  }
  const bool isUniform = !out && instruction.moving == 0;
  if (isUniform)
    instruction.uniformRows = uniformBytes / sizeOf(element);
  else
    program.widest = std::max(program.widest, sizeOf(element));
  instruction.defines = !out;
  instruction.out = out ? out->place : newPlace();
  return {instruction.out, element, isUniform};
}

Block InstructionBuilder::compute(Op operation, Element lane, std::span<const Block> operands) {
  const RoutineKey key{.op = operation, .lane = lane, .isStrict = isStrict};
  Block result = append(key, operands, std::nullopt);
  result.isTruth = key.info().givesTruth();
  return result;
}

void InstructionBuilder::computeInto(Block out, Op operation, Element lane,
                                     std::initializer_list<Block> operands) {
  append({operation, lane}, operands, out);
}

/// A conversion to an unsigned int uses the routine for the signed int of the same size.
static RoutineKey conversion(Element from, Element to) {
  const bool isInt = infoOf(to).isInteger && to != Element::Bool;
  return {Op::Cast, from, isInt ? signedElementOf(sizeOf(to)) : to};
}

/// Whether converting `from` leaves its bits unchanged. A host's bool may be neither 0 nor 1, so it
/// always needs converting.
static bool keepsBits(Block from, Element to) {
  if (from.element == Element::Bool || to == Element::Bool)
    return from.isTruth;
  return from.element == to || (infoOf(from.element).isInteger && infoOf(to).isInteger &&
                                sizeOf(from.element) == sizeOf(to));
}

Block InstructionBuilder::convert(Block from, Element to) {
  Block result =
      keepsBits(from, to) ? from : append(conversion(from.element, to), {&from, 1}, std::nullopt);
  result.element = to;
  return result;
}

Block InstructionBuilder::copy(Block from) {
  Block result = append(conversion(from.element, from.element), {&from, 1}, std::nullopt);
  result.element = from.element;
  return result;
}

void InstructionBuilder::copyInto(Block out, Block from, bool isLastUse) {
  if (isLastUse && !from.isUniform && keepsBits(from, out.element) && !instructions.empty() &&
      instructions.back().defines && instructions.back().out == from.place) {
    instructions.back().out = out.place;
    instructions.back().defines = false;
    return;
  }
  append(conversion(from.element, out.element), {&from, 1}, out);
}

Block InstructionBuilder::truthOf(Block from) {
  Block result = convert(from, Element::Bool);
  result.element = Element::Int8;
  result.isTruth = true;
  return result;
}

void InstructionBuilder::add(Instruction::Kind kind, std::uint32_t target,
                             std::initializer_list<Block> operands) {
  Instruction &instruction = instructions.emplace_back(Instruction{.kind = kind, .target = target});
  for (std::size_t i = 0; const Block &operand : operands) {
    instruction.moving |= (operand.isUniform ? 0 : 1) << i;
    instruction.in[i++] = operand.place;
  }
}

/// Walks the instructions backwards, so that a block gets a slot at its last use and frees it at
/// its definition. A defining instruction whose block has no slot by then is dead, and becomes a
/// label that nothing jumps to.
void InstructionBuilder::allocateSlots(std::size_t &firstSlot, bool reusesSlots) {
  constexpr Place none{-1};
  std::vector<Place> slots(placeCount, none);
  std::vector<Place> free;
  auto slotOf = [&](Place place) -> Place & {
    return slots[static_cast<std::int32_t>(place) - firstUnpacked];
  };
  auto pack = [&](Place &place) {
    if (place < Place{firstUnpacked})
      return;
    Place &slot = slotOf(place);
    if (slot == none && free.empty()) {
      slot = static_cast<Place>(firstSlot++);
    } else if (slot == none) {
      slot = free.back();
      free.pop_back();
    }
    place = slot;
  };
  const std::uint32_t unused = newLabel();
  for (std::size_t i = instructions.size(); i-- != 0;) {
    Instruction &instruction = instructions[i];
    if (instruction.defines && slotOf(instruction.out) == none) {
      instruction = {.kind = Instruction::Kind::Label, .target = unused};
      continue;
    }
    pack(instruction.out);
    std::ranges::for_each(instruction.in, pack);
    if (instruction.defines && reusesSlots)
      free.push_back(instruction.out);
  }
}

void InstructionBuilder::resolveLabels() {
  std::vector<std::uint32_t> positions(labelCount);
  std::uint32_t kept = 0;
  for (const Instruction &instruction : instructions) {
    if (instruction.kind == Instruction::Kind::Label)
      positions[instruction.target] = kept;
    else
      instructions[kept++] = instruction;
  }
  instructions.resize(kept);
  for (Instruction &instruction : instructions)
    if (instruction.kind == Instruction::Kind::JumpIfNone ||
        instruction.kind == Instruction::Kind::JumpIfAny)
      instruction.target = positions[instruction.target];
}

std::vector<Instruction> InstructionBuilder::finish(std::size_t &firstSlot, bool reusesSlots) {
  allocateSlots(firstSlot, reusesSlots);
  resolveLabels();
  return std::move(instructions);
}

} // namespace rpn::quick
