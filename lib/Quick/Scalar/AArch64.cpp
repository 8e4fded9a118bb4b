// The assembler for AArch64.
//
// Each instruction is one word, with the target register in bits 0 to 4, the first operand from bit
// 5 and the second from bit 16. Operands that are in memory or constant go through scratch
// registers.
#include "Basic/Unreachable.h"
#include "Quick/Scalar/Assembler.h"

namespace rpn::quick {

/// Scratch registers. x15 holds offsets and the bits of constants. x16 and v30 hold an
/// instruction's first operand, and x17 and v31 its second.
static constexpr Register x15 = general(15);
static constexpr Register x16 = general(16);
static constexpr Register x17 = general(17);
static constexpr Register v30 = floating(30);
static constexpr Register v31 = floating(31);
static constexpr Register link = general(30);
/// Register 31 is the zero register in most instructions. In addresses and in ADD (extended
/// register) it is the stack pointer.
static constexpr Register zero = general(31);

namespace {

enum Flags : std::uint8_t {
  Equal = 0x0,
  NotEqual = 0x1,
  HigherOrSame = 0x2,
  Minus = 0x4,
  Overflow = 0x6,
  LowerOrSame = 0x9,
  GreaterOrEqual = 0xA,
  Less = 0xB,
  Greater = 0xC,
  LessOrEqual = 0xD,
};

constexpr std::uint32_t addExtended = 0x8B206000;
constexpr std::uint32_t subExtended = 0xCB206000;
constexpr std::uint32_t subs = 0xEB000000;
constexpr std::uint32_t fcmp = 0x1E202000;
constexpr std::uint32_t fcsel = 0x1E200C00;

/// The opcode bit that selects double rather than single precision.
constexpr std::uint32_t precision(Type type) { return type == Type::Float ? 1U << 22 : 0; }

/// The opcode of the single instruction that computes an entry of Ops.def, or 0 if there is none.
constexpr std::uint32_t opcodeOf(Op operation) {
  switch (operation) {
  case Op::AddInt: return 0x8B000000;
  case Op::SubInt:
  case Op::NegInt: return 0xCB000000;
  case Op::MulInt: return 0x9B007C00;
  case Op::BitAnd: return 0x8A000000;
  case Op::BitOr: return 0xAA000000;
  case Op::BitXor: return 0xCA000000;
  case Op::BitNot: return 0xAA200000;
  case Op::Shl: return 0x9AC02000;
  case Op::Shr: return 0x9AC02800;
  case Op::Add: return 0x1E202800;
  case Op::Sub: return 0x1E203800;
  case Op::Mul: return 0x1E200800;
  case Op::Div: return 0x1E201800;
  case Op::Neg: return 0x1E214000;
  case Op::Abs: return 0x1E20C000;
  case Op::Sqrt: return 0x1E21C000;
  case Op::Floor: return 0x1E254000;
  case Op::Ceil: return 0x1E24C000;
  case Op::Trunc: return 0x1E25C000;
  default: return 0;
  }
}

} // namespace

struct Assembler::Encoder {
  void emit(std::uint32_t opcode, Register to = general(0), Register a = general(0),
            Register b = general(0)) {
    out.code.append<std::uint32_t>(opcode | numberOf(to) | numberOf(a) << 5 | numberOf(b) << 16);
  }
  Jump branch(std::uint32_t opcode) {
    emit(opcode);
    return Jump{out.code.size() - sizeof opcode};
  }

  /// Builds a constant 16 bits at a time. A MOVZ or MOVN sets one quarter and fills the others with
  /// zeros or ones. Then a MOVK sets each quarter that is still wrong.
  void moveConstant(Register to, std::int64_t number) {
    const bool isSmallAndNegative = number >> 32 == -1;
    const std::uint32_t others = isSmallAndNegative ? 0xFFFF : 0;
    bool isFirst = true;
    for (unsigned place = 0; place < 4; ++place) {
      const auto quarter = static_cast<std::uint32_t>(number >> 16 * place & 0xFFFF);
      if (quarter == others && !(isFirst && place == 3))
        continue;
      const std::uint32_t opcode = !isFirst             ? 0xF2800000
                                   : isSmallAndNegative ? 0x92800000
                                                        : 0xD2800000;
      emit(opcode | place << 21 | (isFirst ? quarter ^ others : quarter) << 5, to);
      isFirst = false;
    }
  }

  /// `opcode` is addExtended or subExtended.
  void offset(std::uint32_t opcode, Register to, Register base, std::int64_t bytes) {
    if (bytes >= 0 && bytes < 4096)
      return emit((opcode == addExtended ? 0x91000000 : 0xD1000000) | bytes << 10, to, base);
    moveConstant(x15, bytes);
    emit(opcode, to, base, x15);
  }

  void access(bool loads, Type type, Register value, Operand memory) {
    const std::int64_t size = infoOf(type).bytes;
    const std::uint32_t kind = (type == Type::Int     ? 0xF8000000
                                : type == Type::Float ? 0xFC000000
                                                      : 0xBC000000) |
                               (loads ? 1U << 22 : 0);
    if (memory.number >= 0 && memory.number < 4096 * size)
      return emit(kind | 1U << 24 | memory.number / size << 10, value, memory.base);
    moveConstant(x15, memory.number);
    emit(kind | 0x206800, value, memory.base, x15);
  }

  Register inRegister(Type type, Operand operand, Register scratch) {
    if (!operand.isRegister())
      out.move(type, scratch, operand);
    return operand.isRegister() ? operand.base : scratch;
  }
  Register first(Type type, Operand a) {
    return inRegister(type, a, type == Type::Int ? x16 : v30);
  }
  Register second(Type type, Operand b) {
    return inRegister(type, b, type == Type::Int ? x17 : v31);
  }

  /// Emits Min or Max, which give the first of equal operands. FMIN and FMAX will not do, since
  /// they take -0 to be less than +0.
  void extreme(Flags beats, Type type, Register to, Register a, Register b) {
    emit(fcmp | precision(type), general(0), b, a);
    emit(fcsel | precision(type) | beats << 12, v30, b, a);
    emit(fcmp | precision(type), general(0), b, b);
    emit(fcsel | precision(type) | Overflow << 12, to, b, v30);
  }

  Assembler &out;
};

void Assembler::move(Type type, Register to, Operand from) {
  Encoder encoder{*this};
  switch (from.kind) {
  case Operand::Kind::Memory: return encoder.access(true, type, to, from);
  case Operand::Kind::Address: return encoder.offset(addExtended, to, from.base, from.number);
  case Operand::Kind::Constant:
    encoder.moveConstant(type == Type::Int ? to : x15, from.number);
    if (type != Type::Int)
      encoder.emit(type == Type::Float ? 0x9E670000 : 0x1E270000, to, x15); // fmov
    return;
  case Operand::Kind::Register:
    if (from.base != to && type == Type::Int)
      encoder.emit(opcodeOf(Op::BitOr), to, zero, from.base);
    else if (from.base != to)
      encoder.emit(0x1E204000 | precision(type), to, from.base); // fmov
  }
}

void Assembler::store(Type type, Operand memory, Operand from) {
  Encoder encoder{*this};
  encoder.access(false, type, encoder.first(type, from), memory);
}

void Assembler::convert(Type type, Register to, Type fromType, Operand from) {
  Encoder encoder{*this};
  constexpr std::uint32_t scvtf = 0x9E220000;
  const std::uint32_t fcvt = type == Type::Float ? 0x1E22C000 : 0x1E624000;
  encoder.emit(fromType == Type::Int ? scvtf | precision(type) : fcvt, to,
               encoder.first(fromType, from));
}

bool Assembler::computes(Op operation) {
  return opcodeOf(operation) != 0 || operation == Op::Min || operation == Op::Max;
}

void Assembler::unary(Op operation, Type type, Register to, Operand a) {
  Encoder encoder{*this};
  if (type == Type::Int)
    encoder.emit(opcodeOf(operation), to, zero, encoder.first(type, a));
  else
    encoder.emit(opcodeOf(operation) | precision(type), to, encoder.first(type, a));
}

void Assembler::binary(Op operation, Type type, Register to, Operand a, Operand b) {
  Encoder encoder{*this};
  const Register first = encoder.first(type, a);
  const Register second = encoder.second(type, b);
  if (operation == Op::Min || operation == Op::Max)
    encoder.extreme(operation == Op::Min ? Minus : Greater, type, to, first, second);
  else
    encoder.emit(opcodeOf(operation) | precision(type), to, first, second);
}

Condition Assembler::compare(Op operation, Type type, Operand a, Operand b) {
  Encoder encoder{*this};
  const Register first = encoder.first(type, a);
  const Register second = encoder.second(type, b);
  if (operation == Op::MulOverflows) {
    // The high half of the product must be the sign of the low half.
    encoder.emit(0x9B407C00, x15, first, second); // smulh
    encoder.emit(opcodeOf(Op::MulInt), x16, first, second);
    encoder.emit(subs | 0x80FC00, zero, x15, x16); // With an arithmetic shift by 63.
  } else if (type == Type::Int) {
    constexpr std::uint32_t adds = 0xAB000000;
    encoder.emit(operation == Op::AddOverflows ? adds : subs, zero, first, second);
  } else {
    encoder.emit(fcmp | precision(type), general(0), first, second);
  }
  switch (operation) {
  case Op::EqInt:
  case Op::Eq: return Condition{Equal};
  case Op::NeInt:
  case Op::Ne:
  case Op::MulOverflows: return Condition{NotEqual};
  case Op::GtInt:
  case Op::Gt: return Condition{Greater};
  case Op::GeInt:
  case Op::Ge: return Condition{GreaterOrEqual};
  case Op::LtInt: return Condition{Less};
  case Op::LeInt: return Condition{LessOrEqual};
  // Floats need other conditions, since Less and LessOrEqual also hold for NaN.
  case Op::Lt: return Condition{Minus};
  case Op::Le: return Condition{LowerOrSame};
  case Op::IsOutOfBounds: return Condition{HigherOrSame};
  case Op::AddOverflows:
  case Op::SubOverflows: return Condition{Overflow};
  default: unreachable("not a comparison");
  }
}

void Assembler::set(Register to, Condition condition) {
  constexpr std::uint32_t csinc = 0x9A800400;
  Encoder{*this}.emit(csinc | static_cast<unsigned>(opposite(condition)) << 12, to, zero, zero);
}

Jump Assembler::jump() { return Encoder{*this}.branch(0x14000000); }

/// A conditional branch reaches only a megabyte, so this emits the opposite branch over an
/// unconditional jump.
Jump Assembler::jumpIf(Condition condition) {
  Encoder{*this}.emit(0x54000040 | static_cast<unsigned>(opposite(condition)));
  return jump();
}

Jump Assembler::call() { return Encoder{*this}.branch(0x94000000); }

/// Here a Jump marks the start of its instruction, to which the displacement is relative.
void Assembler::aim(Jump jump, std::size_t target) {
  constexpr std::int64_t reach = 1 << 25;
  const auto start = static_cast<std::size_t>(jump);
  const std::int64_t words = static_cast<std::int64_t>(target - start) / 4;
  if (words < -reach || words >= reach)
    throw std::bad_alloc();
  code.write<std::uint32_t>(start, code.read<std::uint32_t>(start) | (words & (2 * reach - 1)));
}

void Assembler::call(std::uintptr_t function) {
  Encoder encoder{*this};
  encoder.moveConstant(x16, static_cast<std::int64_t>(function));
  encoder.emit(0xD63F0000, general(0), x16); // blr
}

void Assembler::tailCall(std::uintptr_t function) {
  Encoder encoder{*this};
  encoder.moveConstant(x16, static_cast<std::int64_t>(function));
  encoder.emit(0xD61F0000, general(0), x16); // br
}

Condition Assembler::countDown(Operand counter, std::int32_t amount) {
  Encoder encoder{*this};
  const Register count = encoder.first(Type::Int, counter);
  encoder.emit(subs, count, count, encoder.second(Type::Int, Operand::constant(amount)));
  store(Type::Int, counter, count);
  return Condition{Minus};
}

/// The stack pointer is always a multiple of this, so each saved register takes 16 bytes.
static constexpr std::size_t stackAlignment = 16;

static std::int64_t paddedBytes(const StackFrame &frame) {
  return static_cast<std::int64_t>(frame.bytes + frame.bytes % stackAlignment);
}

std::size_t Assembler::enter(const StackFrame &frame) {
  Encoder encoder{*this};
  constexpr std::uint32_t push = 0xF81F0C00; // str x, [sp, #-16]!
  if (frame.makesCalls)
    encoder.emit(push, link, machine.stackPointer);
  for (const Register each : frame.saved)
    encoder.emit(push, each, machine.stackPointer);
  if (frame.bytes != 0)
    encoder.offset(subExtended, machine.stackPointer, machine.stackPointer, paddedBytes(frame));
  return paddedBytes(frame) + stackAlignment * (frame.saved.size() + (frame.makesCalls ? 1 : 0));
}

void Assembler::leave(const StackFrame &frame) {
  Encoder encoder{*this};
  constexpr std::uint32_t pop = 0xF8410400; // ldr x, [sp], #16
  if (frame.bytes != 0)
    encoder.offset(addExtended, machine.stackPointer, machine.stackPointer, paddedBytes(frame));
  for (std::size_t i = frame.saved.size(); i-- != 0;)
    encoder.emit(pop, frame.saved[i], machine.stackPointer);
  if (frame.makesCalls)
    encoder.emit(pop, link, machine.stackPointer);
}

void Assembler::returnToCaller() { Encoder{*this}.emit(0xD65F0000, general(0), link); }

/// There is no constant pool here: constants are built from immediates.
void Assembler::finish() {}

} // namespace rpn::quick
