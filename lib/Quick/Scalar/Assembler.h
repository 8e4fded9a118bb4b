// The few instructions that quick code is made of. X86.cpp and AArch64.cpp each implement this
// interface, and the build takes one of the two.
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
  /// The bits of a float32 go in the low half.
  static Operand constant(std::int64_t bits) { return {Kind::Constant, Register::None, bits}; }
  /// The address of this memory operand. Only move() accepts an address.
  [[nodiscard]] Operand address() const { return {Kind::Address, base, number}; }

  [[nodiscard]] bool isRegister() const { return kind == Kind::Register; }
  [[nodiscard]] bool is(Register other) const { return isRegister() && base == other; }

  Kind kind;
  /// The register itself, or the base register of a memory operand or an address.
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
  /// The callee-saved registers that the function changes.
  std::span<const Register> saved;
  /// The size of the function's own memory, which starts at the stack pointer.
  std::size_t bytes;
  bool makesCalls;
};

class Assembler {
public:
  void move(Type type, Register to, Operand from);
  void store(Type type, Operand memory, Operand from);
  /// Converts to `type`, which is Float or Float32 and differs from `fromType`.
  void convert(Type type, Register to, Type fromType, Operand from);

  /// Whether unary() or binary() implements this entry of Ops.def.
  static bool computes(Op operation);
  void unary(Op operation, Type type, Register to, Operand a);
  /// `to` must not be the register of `b`, unless it is also that of `a`.
  void binary(Op operation, Type type, Register to, Operand a, Operand b);

  /// Sets the flags, and gives the condition under which `operation` is true. `operation` is a
  /// comparison, IsOutOfBounds, AddOverflows, SubOverflows or MulOverflows.
  Condition compare(Op operation, Type type, Operand a, Operand b);
  /// Sets `to` to 1 if the condition holds, and otherwise to 0.
  void set(Register to, Condition condition);

  Jump jump();
  Jump jumpIf(Condition condition);
  /// Calls a function in the same code buffer.
  Jump call();
  /// Patches a jump to go to `target`. Throws std::bad_alloc if that is out of the jump's range.
  void aim(Jump jump, std::size_t target);
  void land(Jump jump) { aim(jump, code.size()); }
  void call(std::uintptr_t function);
  /// Jumps to `function`, which returns to our caller. The current function must have no frame.
  void tailCall(std::uintptr_t function);

  /// Subtracts `amount` from the 64-bit `counter` in memory. The condition holds if the counter is
  /// now negative.
  Condition countDown(Operand counter, std::int32_t amount);
  /// Sets up the frame. Gives the offset from the stack pointer to the arguments that the caller
  /// passed on the stack.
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
