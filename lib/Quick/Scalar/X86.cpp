// The assembler for x86-64, with SSE2 and, where the CPU has it, the rounding of SSE4.1.
//
// An instruction is an optional prefix, a REX byte if it needs one, an opcode, and a ModRM byte
// that names a register and a second operand. The second operand may be a register, memory, or a
// float or a call's target in the constant pool after the end of the code.
#include "Basic/Unreachable.h"
#include "Quick/Scalar/Assembler.h"

#include <utility>

namespace rpn::quick {

static constexpr Register rax = general(0);
static constexpr Register rcx = general(1);
static constexpr Register xmm15 = floating(15);

namespace {

/// The low digit of the opcodes of Jcc and SETcc.
enum Flags : std::uint8_t {
  Overflow = 0x0,
  AboveOrEqual = 0x3,
  Equal = 0x4,
  NotEqual = 0x5,
  Above = 0x7,
  Sign = 0x8,
  NoParity = 0xB,
  Less = 0xC,
  GreaterOrEqual = 0xD,
  LessOrEqual = 0xE,
  Greater = 0xF,
};

/// The digit that selects one of the arithmetic instructions with the same encoding.
enum class Arithmetic : std::uint8_t { Add = 0, Or = 1, And = 4, Sub = 5, Xor = 6, Cmp = 7 };

struct Opcode {
  /// Up to three opcode bytes. The most significant is emitted first.
  std::uint32_t bytes;
  std::uint8_t prefix = 0;
  /// Whether the operands have 64 bits (REX.W).
  bool isWide = false;
};

constexpr Opcode wide(std::uint32_t bytes) { return {bytes, 0, true}; }
/// The scalar form of an SSE instruction.
constexpr Opcode scalar(Type type, std::uint8_t last) {
  return {0x0F00U | last, static_cast<std::uint8_t>(type == Type::Float ? 0xF2 : 0xF3)};
}
constexpr Opcode movaps{0x0F28};
constexpr Opcode andps{0x0F54};
constexpr Opcode xorps{0x0F57};
constexpr Opcode ucomis(Type type) {
  return {0x0F2E, static_cast<std::uint8_t>(type == Type::Float ? 0x66 : 0)};
}

bool isConstant(Operand operand) { return operand.kind == Operand::Kind::Constant; }
bool isImmediate(Operand operand) {
  return isConstant(operand) && std::in_range<std::int32_t>(operand.number);
}

} // namespace

struct Assembler::Encoder {
  void byte(unsigned value) { out.code.append(static_cast<std::uint8_t>(value)); }
  Jump displacement() {
    out.code.append(std::int32_t{0});
    return Jump{out.code.size()};
  }

  /// `field` is ModRM's reg field: a register, or the digit that extends the opcode. If `other` is
  /// a constant, no immediate may follow, since its RIP-relative displacement must end the
  /// instruction.
  void emit(Opcode opcode, Register field, Operand other) {
    const unsigned first = numberOf(field);
    const unsigned second = isConstant(other) ? 0 : numberOf(other.base);
    constexpr std::size_t longest = 12;
    char *at = out.code.extend(longest);
    auto put = [&](unsigned value) { *at++ = static_cast<char>(value); };
    if (opcode.prefix != 0)
      put(opcode.prefix);
    if (const unsigned rex = (opcode.isWide ? 8 : 0) | (first & 8) >> 1 | second >> 3; rex != 0)
      put(0x40 | rex);
    if (opcode.bytes > 0xFFFF)
      put(opcode.bytes >> 16);
    if (opcode.bytes > 0xFF)
      put(opcode.bytes >> 8);
    put(opcode.bytes);

    const unsigned names = (first & 7) << 3 | (second & 7);
    if (other.isRegister()) {
      put(0xC0 | names);
    } else if (isConstant(other)) {
      put(names | 5);
      at += sizeof(std::int32_t);
    } else {
      const bool isNear = std::in_range<std::int8_t>(other.number);
      put((isNear ? 0x40 : 0x80) | names);
      if ((second & 7) == 4) // As a base, rsp and r12 need a SIB byte.
        put(0x24);
      const auto offset = static_cast<std::int32_t>(other.number);
      std::memcpy(at, &offset, sizeof offset);
      at += isNear ? 1 : sizeof offset;
    }
    out.code.truncate(at - out.code.data());
    if (isConstant(other))
      out.constants.push_back({Jump{out.code.size()}, other.number});
  }

  void moveConstant(Register to, std::int64_t bits) {
    const bool isShort = std::in_range<std::uint32_t>(bits);
    if (!isShort || numberOf(to) >= 8)
      byte((isShort ? 0x40 : 0x48) | numberOf(to) >> 3);
    byte(0xB8 | (numberOf(to) & 7));
    isShort ? out.code.append(static_cast<std::uint32_t>(bits)) : out.code.append(bits);
  }

  Register inRegister(Type type, Operand operand, Register scratch) {
    if (!operand.isRegister())
      out.move(type, scratch, operand);
    return operand.isRegister() ? operand.base : scratch;
  }
  Operand unlessConstant(Type type, Operand operand, Register scratch) {
    return isConstant(operand) ? inRegister(type, operand, scratch) : operand;
  }

  /// `to` may be in memory if b is an immediate.
  void arithmetic(Arithmetic kind, Operand to, Operand b) {
    const auto digit = static_cast<unsigned>(kind);
    if (!isImmediate(b))
      return emit(wide(digit << 3 | 3), to.base, unlessConstant(Type::Int, b, rcx));
    const bool isShort = std::in_range<std::int8_t>(b.number);
    emit(wide(isShort ? 0x83 : 0x81), general(digit), to);
    isShort ? byte(b.number) : out.code.append(static_cast<std::int32_t>(b.number));
  }

  void multiply(Register to, Operand b) {
    emit(wide(0x0FAF), to, unlessConstant(Type::Int, b, rcx));
  }

  void shift(unsigned digit, Register to, Operand count) {
    if (!isConstant(count))
      out.move(Type::Int, rcx, count);
    emit(wide(isConstant(count) ? 0xC1 : 0xD3), general(digit), to);
    if (isConstant(count))
      byte(count.number & 63);
  }

  /// Emits Min or Max. MINSD and MAXSD give their second operand if the two are equal or either is
  /// NaN. With `a` second, that is right unless `b` is NaN, in which case the instruction is
  /// skipped.
  void extreme(std::uint8_t opcode, Type type, Register to, Operand a, Operand b) {
    out.move(type, xmm15, b);
    emit(ucomis(type), xmm15, xmm15);
    byte(0x70 | (NoParity ^ 1));
    byte(0);
    const std::size_t skipped = out.code.size();
    emit(scalar(type, opcode), xmm15, a);
    out.code.write(skipped - 1, static_cast<std::int8_t>(out.code.size() - skipped));
    out.move(type, to, xmm15);
  }

  Condition compareFloats(Op operation, Type type, Operand a, Operand b) {
    if (operation == Op::Eq || operation == Op::Ne) {
      // After UCOMISD, equality takes two flags to test. So CMPEQSD makes a mask, which takes one.
      out.move(type, xmm15, a);
      emit(scalar(type, 0xC2), xmm15, unlessConstant(type, b, machine.floatTemporary));
      byte(0);
      emit({0x0F7E, 0x66}, xmm15, rax); // movd
      emit({0x85}, rax, rax);           // test
      return Condition{operation == Op::Eq ? NotEqual : Equal};
    }
    // UCOMISD reports NaN as "below", so always test for "above", which is then false.
    if (operation == Op::Lt || operation == Op::Le)
      std::swap(a, b);
    emit(ucomis(type), inRegister(type, a, xmm15), b);
    return Condition{operation == Op::Lt || operation == Op::Gt ? Above : AboveOrEqual};
  }

  void pushOrPop(unsigned opcode, Register each) {
    if (numberOf(each) >= 8)
      byte(0x41);
    byte(opcode | (numberOf(each) & 7));
  }

  Assembler &out;
};

void Assembler::move(Type type, Register to, Operand from) {
  Encoder encoder{*this};
  if (from.is(to))
    return;
  if (type != Type::Int)
    encoder.emit(from.isRegister() ? movaps : scalar(type, 0x10), to, from);
  else if (isConstant(from))
    encoder.moveConstant(to, from.number);
  else
    encoder.emit(wide(from.kind == Operand::Kind::Address ? 0x8D : 0x8B), to, from);
}

void Assembler::store(Type type, Operand memory, Operand from) {
  Encoder encoder{*this};
  if (type == Type::Int)
    encoder.emit(wide(0x89), encoder.inRegister(type, from, rax), memory);
  else
    encoder.emit(scalar(type, 0x11), encoder.inRegister(type, from, xmm15), memory);
}

void Assembler::convert(Type type, Register to, Type fromType, Operand from) {
  Encoder encoder{*this};
  // Both conversions preserve the upper bits of their target, a false dependency on its last
  // writer. Writing the whole register first breaks it.
  if (fromType != Type::Int) {
    move(fromType, to, from);
    return encoder.emit(scalar(fromType, 0x5A), to, to);
  }
  Opcode fromInt = scalar(type, 0x2A);
  fromInt.isWide = true;
  encoder.emit(xorps, to, to);
  encoder.emit(fromInt, to, encoder.unlessConstant(fromType, from, rax));
}

bool Assembler::computes(Op operation) {
  switch (operation) {
  case Op::AddInt:
  case Op::SubInt:
  case Op::MulInt:
  case Op::NegInt:
  case Op::BitAnd:
  case Op::BitOr:
  case Op::BitXor:
  case Op::BitNot:
  case Op::Shl:
  case Op::Shr:
  case Op::Add:
  case Op::Sub:
  case Op::Mul:
  case Op::Div:
  case Op::Min:
  case Op::Max:
  case Op::Neg:
  case Op::Abs:
  case Op::Sqrt: return true;
  case Op::Floor:
  case Op::Ceil:
  case Op::Trunc: return __builtin_cpu_supports("sse4.1");
  default: return false;
  }
}

void Assembler::unary(Op operation, Type type, Register to, Operand a) {
  Encoder encoder{*this};
  auto withSign = [&](Opcode opcode, std::int64_t flipped) {
    const std::int64_t sign = type == Type::Float ? INT64_MIN : INT32_MIN;
    move(type, xmm15, Operand::constant(sign ^ flipped));
    encoder.emit(opcode, to, xmm15);
  };
  auto round = [&](unsigned direction) {
    constexpr unsigned isNeverInexact = 8;
    encoder.emit({type == Type::Float ? 0x0F3A0BU : 0x0F3A0AU, 0x66}, to, to);
    encoder.byte(direction | isNeverInexact);
  };
  move(type, to, a);
  switch (operation) {
  case Op::NegInt: return encoder.emit(wide(0xF7), general(3), to);
  case Op::BitNot: return encoder.emit(wide(0xF7), general(2), to);
  case Op::Neg: return withSign(xorps, 0);
  case Op::Abs: return withSign(andps, -1);
  case Op::Sqrt: return encoder.emit(scalar(type, 0x51), to, to);
  case Op::Floor: return round(1);
  case Op::Ceil: return round(2);
  case Op::Trunc: return round(3);
  default: unreachable("computes() lists the rows");
  }
}

void Assembler::binary(Op operation, Type type, Register to, Operand a, Operand b) {
  Encoder encoder{*this};
  if (operation == Op::Min || operation == Op::Max)
    return encoder.extreme(operation == Op::Min ? 0x5D : 0x5F, type, to, a, b);
  move(type, to, a);
  switch (operation) {
  case Op::Add: return encoder.emit(scalar(type, 0x58), to, b);
  case Op::Sub: return encoder.emit(scalar(type, 0x5C), to, b);
  case Op::Mul: return encoder.emit(scalar(type, 0x59), to, b);
  case Op::Div: return encoder.emit(scalar(type, 0x5E), to, b);
  case Op::AddInt: return encoder.arithmetic(Arithmetic::Add, to, b);
  case Op::SubInt: return encoder.arithmetic(Arithmetic::Sub, to, b);
  case Op::MulInt: return encoder.multiply(to, b);
  case Op::BitAnd: return encoder.arithmetic(Arithmetic::And, to, b);
  case Op::BitOr: return encoder.arithmetic(Arithmetic::Or, to, b);
  case Op::BitXor: return encoder.arithmetic(Arithmetic::Xor, to, b);
  case Op::Shl: return encoder.shift(4, to, b);
  case Op::Shr: return encoder.shift(7, to, b);
  default: unreachable("computes() lists the rows");
  }
}

Condition Assembler::compare(Op operation, Type type, Operand a, Operand b) {
  Encoder encoder{*this};
  if (type != Type::Int)
    return encoder.compareFloats(operation, type, a, b);
  if (operation == Op::AddOverflows || operation == Op::MulOverflows) {
    binary(operation == Op::AddOverflows ? Op::AddInt : Op::MulInt, type, rax, a, b);
    return Condition{Overflow};
  }
  encoder.arithmetic(Arithmetic::Cmp, encoder.inRegister(type, a, rax), b);
  switch (operation) {
  case Op::EqInt: return Condition{Equal};
  case Op::NeInt: return Condition{NotEqual};
  case Op::LtInt: return Condition{Less};
  case Op::LeInt: return Condition{LessOrEqual};
  case Op::GtInt: return Condition{Greater};
  case Op::GeInt: return Condition{GreaterOrEqual};
  case Op::IsOutOfBounds: return Condition{AboveOrEqual};
  case Op::SubOverflows: return Condition{Overflow};
  default: unreachable("not a comparison");
  }
}

void Assembler::set(Register to, Condition condition) {
  Encoder encoder{*this};
  encoder.emit({0x0F90U | static_cast<unsigned>(condition)}, general(0), rax);
  encoder.emit({0x0FB6}, to, rax); // movzx
}

Jump Assembler::jump() {
  Encoder encoder{*this};
  encoder.byte(0xE9);
  return encoder.displacement();
}

Jump Assembler::jumpIf(Condition condition) {
  Encoder encoder{*this};
  encoder.byte(0x0F);
  encoder.byte(0x80 | static_cast<unsigned>(condition));
  return encoder.displacement();
}

Jump Assembler::call() {
  Encoder encoder{*this};
  encoder.byte(0xE8);
  return encoder.displacement();
}

/// Here a Jump marks the end of its instruction, to which the displacement is relative.
void Assembler::aim(Jump jump, std::size_t target) {
  const auto end = static_cast<std::size_t>(jump);
  const auto distance = static_cast<std::int64_t>(target - end);
  if (!std::in_range<std::int32_t>(distance))
    throw std::bad_alloc();
  code.write(end - sizeof(std::int32_t), static_cast<std::int32_t>(distance));
}

void Assembler::call(std::uintptr_t function) {
  Encoder{*this}.emit({0xFF}, general(2), Operand::constant(static_cast<std::int64_t>(function)));
}

void Assembler::tailCall(std::uintptr_t function) {
  Encoder encoder{*this};
  encoder.moveConstant(rax, static_cast<std::int64_t>(function));
  encoder.emit({0xFF}, general(4), rax);
}

Condition Assembler::countDown(Operand counter, std::int32_t amount) {
  Encoder{*this}.arithmetic(Arithmetic::Sub, counter, Operand::constant(amount));
  return Condition{Sign};
}

/// The frame's size, padded so that, with the saved registers and the return address, it keeps the
/// stack aligned for calls.
static std::size_t paddedBytes(const StackFrame &frame) {
  const std::size_t pushed = 8 * (frame.saved.size() + 1);
  return frame.bytes + (frame.makesCalls ? (frame.bytes + pushed) % 16 : 0);
}

std::size_t Assembler::enter(const StackFrame &frame) {
  Encoder encoder{*this};
  for (const Register each : frame.saved)
    encoder.pushOrPop(0x50, each);
  const std::size_t bytes = paddedBytes(frame);
  if (bytes != 0)
    encoder.arithmetic(Arithmetic::Sub, machine.stackPointer, Operand::constant(bytes));
  return bytes + 8 * (frame.saved.size() + 1);
}

void Assembler::leave(const StackFrame &frame) {
  Encoder encoder{*this};
  if (const std::size_t bytes = paddedBytes(frame); bytes != 0)
    encoder.arithmetic(Arithmetic::Add, machine.stackPointer, Operand::constant(bytes));
  for (std::size_t i = frame.saved.size(); i-- != 0;)
    encoder.pushOrPop(0x58, frame.saved[i]);
}

void Assembler::returnToCaller() { Encoder{*this}.byte(0xC3); }

void Assembler::finish() {
  while (code.size() % sizeof(std::int64_t) != 0)
    Encoder{*this}.byte(0xCC);
  // Each use has its own copy of its constant, so that long code reads the pool sequentially.
  for (const auto &[use, bits] : constants) {
    land(use);
    code.append(bits);
  }
}

} // namespace rpn::quick
