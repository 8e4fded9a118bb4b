#include "Quick/Blocks/StepBuilder.h"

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

Place StepBuilder::newPlace() { return static_cast<Place>(firstUnpacked + placeCount++); }

Block StepBuilder::constant(Cell number, Element element) {
  static_assert(std::endian::native == std::endian::little, "a cell starts with its low bits");
  fillUniform(program.constants.emplace_back().bytes.data(), &number, sizeOf(element));
  return {static_cast<Place>(-std::ssize(program.constants)), element, true};
}

Block StepBuilder::variable(Element element) {
  const Block block{newPlace(), element};
  copyInto(block, constant({}, element));
  steps.back().defines = true;
  return block;
}

Block StepBuilder::append(RoutineKey key, std::span<const Block> operands,
                          std::optional<Block> out) {
  for (std::size_t i = 0; i < operands.size(); ++i)
    assert(operands[i].element == key.elementOf(i));
  return append(findRoutine(key), key.elementOf(operands.size()), operands, out);
}

Block StepBuilder::append(Routine *routine, Element element, std::span<const Block> operands,
                          std::optional<Block> out) {
  Step &step = steps.emplace_back();
  step.routine = routine;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    step.in[i] = operands[i].place;
    step.moving |= (operands[i].isUniform ? 0 : 1) << i;
  }
  const bool isUniform = !out && step.moving == 0;
  if (isUniform)
    step.uniformRows = uniformBytes / sizeOf(element);
  else
    program.widest = std::max(program.widest, sizeOf(element));
  step.defines = !out;
  step.out = out ? out->place : newPlace();
  return {step.out, element, isUniform};
}

Block StepBuilder::compute(Op row, Element lane, std::span<const Block> operands) {
  const RoutineKey key{.op = row, .lane = lane, .isStrict = isStrict};
  Block result = append(key, operands, std::nullopt);
  result.isTruth = key.row().givesTruth();
  return result;
}

void StepBuilder::computeInto(Block out, Op row, Element lane,
                              std::initializer_list<Block> operands) {
  append({row, lane}, operands, out);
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

Block StepBuilder::convert(Block from, Element to) {
  Block result =
      keepsBits(from, to) ? from : append(conversion(from.element, to), {&from, 1}, std::nullopt);
  result.element = to;
  return result;
}

Block StepBuilder::copy(Block from) {
  Block result = append(conversion(from.element, from.element), {&from, 1}, std::nullopt);
  result.element = from.element;
  return result;
}

void StepBuilder::copyInto(Block out, Block from, bool isLastUse) {
  if (isLastUse && !from.isUniform && keepsBits(from, out.element) && !steps.empty() &&
      steps.back().defines && steps.back().out == from.place) {
    steps.back().out = out.place;
    steps.back().defines = false;
    return;
  }
  append(conversion(from.element, out.element), {&from, 1}, out);
}

Block StepBuilder::truthOf(Block from) {
  Block result = convert(from, Element::Bool);
  result.element = Element::Int8;
  result.isTruth = true;
  return result;
}

void StepBuilder::add(Step::Kind kind, std::uint32_t target,
                      std::initializer_list<Block> operands) {
  Step &step = steps.emplace_back(Step{.kind = kind, .target = target});
  for (std::size_t i = 0; const Block &operand : operands) {
    step.moving |= (operand.isUniform ? 0 : 1) << i;
    step.in[i++] = operand.place;
  }
}

/// Walks the steps backwards, so that a block gets a slot at its last use and frees it at its
/// definition. A defining step whose block has no slot by then is dead, and becomes a label that
/// nothing jumps to.
void StepBuilder::allocateSlots(std::size_t &firstSlot, bool reusesSlots) {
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
  for (std::size_t i = steps.size(); i-- != 0;) {
    Step &step = steps[i];
    if (step.defines && slotOf(step.out) == none) {
      step = {.kind = Step::Kind::Label, .target = unused};
      continue;
    }
    pack(step.out);
    std::ranges::for_each(step.in, pack);
    if (step.defines && reusesSlots)
      free.push_back(step.out);
  }
}

void StepBuilder::resolveLabels() {
  std::vector<std::uint32_t> positions(labelCount);
  std::uint32_t kept = 0;
  for (const Step &step : steps) {
    if (step.kind == Step::Kind::Label)
      positions[step.target] = kept;
    else
      steps[kept++] = step;
  }
  steps.resize(kept);
  for (Step &step : steps)
    if (step.kind == Step::Kind::JumpIfNone || step.kind == Step::Kind::JumpIfAny)
      step.target = positions[step.target];
}

std::vector<Step> StepBuilder::finish(std::size_t &firstSlot, bool reusesSlots) {
  allocateSlots(firstSlot, reusesSlots);
  resolveLabels();
  return std::move(steps);
}

} // namespace rpn::quick
