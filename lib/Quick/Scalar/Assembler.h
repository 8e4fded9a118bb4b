// The few instructions that quick code is made of. X86.cpp and AArch64.cpp each define them all,
// and the build takes one of the two.
//
// A type is Int, Float or Float32; a pointer counts as an Int.
#pragma once

#include "IR/Ops.h"
#include "Quick/Scalar/CodeBuffer.h"
#include "Quick/Scalar/Machine.h"

#include <span>
#include <vector>

namespace rpn::quick {

struct Operand {
  enum class Kind : std::uint8_t { Register, Memory, Address, Constant };

  Operand(Register own) : Operand(Kind::Register, own, 0) {}
  static Operand memory(Register base, std::int64_t offset) { return {Kind::Memory, base, offset}; }
  /// A float32 has the low half.
  static Operand constant(std::int64_t bits) { return {Kind::Constant, Register::None, bits}; }
  /// Where this memory is. Only move() takes that.
  [[nodiscard]] Operand address() const { return {Kind::Address, base, number}; }

  [[nodiscard]] bool isRegister() const { return kind == Kind::Register; }
  [[nodiscard]] bool is(Register other) const { return isRegister() && base == other; }

  Kind kind;
  /// The register itself, or the one that an offset is added to.
  Register base;
  std::int64_t number;

private:
  Operand(Kind kind, Register base, std::int64_t number) : kind(kind), base(base), number(number) {}
};

/// A test of the flags, in the machine's own encoding. Moves and stores leave the flags alone.
enum class Condition : std::uint8_t {};

constexpr Condition opposite(Condition condition) {
  return static_cast<Condition>(static_cast<unsigned>(condition) ^ 1);
}

/// A jump or a call whose target is still to be filled in.
enum class Jump : std::size_t {};

struct StackFrame {
  /// The registers that the function changes, and its caller relies on.
  std::span<const Register> saved;
  /// Of memory from the stack pointer up.
  std::size_t bytes;
  bool makesCalls;
};

class Assembler {
public:
  void move(Type type, Register to, Operand from);
  void store(Type type, Operand memory, Operand from);
  /// To Float or Float32, from another type.
  void convert(Type type, Register to, Type fromType, Operand from);

  /// Whether unary() or binary() takes this row of Ops.def.
  static bool computes(Op row);
  void unary(Op row, Type type, Register to, Operand a);
  /// `to` must not be b, unless it is a as well.
  void binary(Op row, Type type, Register to, Operand a, Operand b);

  /// For the comparisons, IsOutOfBounds, AddOverflows, SubOverflows and MulOverflows.
  Condition compare(Op row, Type type, Operand a, Operand b);
  /// To 1 or 0.
  void set(Register to, Condition condition);

  Jump jump();
  Jump jumpIf(Condition condition);
  /// Of a function in the same code.
  Jump call();
  /// Throws std::bad_alloc if the code has outgrown the reach of a jump.
  void aim(Jump jump, std::size_t target);
  void land(Jump jump) { aim(jump, code.size()); }
  void call(std::uintptr_t function);
  /// The function returns in place of this one, which must have no frame.
  void tailCall(std::uintptr_t function);

  /// Takes `amount` from the 64 bits of `counter`, in memory, and tells whether they are now
  /// negative.
  Condition countDown(Operand counter, std::int32_t amount);
  /// Gives the distance from the stack pointer to the arguments that the caller passed in memory.
  std::size_t enter(const StackFrame &frame);
  void leave(const StackFrame &frame);
  void returnToCaller();

  /// Appends the constants that the code refers to. Throws as aim() does.
  void finish();

  CodeBuffer code;

private:
  struct Encoder;
  struct PooledConstant {
    Jump use;
    std::int64_t bits;
  };

  std::vector<PooledConstant> constants;
};

} // namespace rpn::quick
