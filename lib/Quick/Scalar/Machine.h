// The registers of the CPU that librpn runs on, and the part that each plays in quick code.
#pragma once

#include <array>
#include <cstdint>

namespace rpn::quick {

/// A general register is its hardware number, and a floating-point register is 32 plus its number.
enum class Register : std::uint8_t { None = UINT8_MAX };
/// A bit for each Register.
using RegisterSet = std::uint64_t;

constexpr Register general(unsigned number) { return static_cast<Register>(number); }
constexpr Register floating(unsigned number) { return static_cast<Register>(32 + number); }
constexpr unsigned numberOf(Register each) { return static_cast<unsigned>(each) % 32; }
constexpr RegisterSet setOf(Register each) { return RegisterSet{1} << static_cast<unsigned>(each); }

struct Machine {
  /// The allocatable registers. A call clobbers them all. None of them is among `intArguments`.
  RegisterSet intValues;
  RegisterSet floatValues;
  /// Temporaries for use within the code of one node. The assembler has separate scratch registers.
  Register intTemporary;
  Register floatTemporary;

  Register stackPointer;
  std::array<Register, 4> intArguments;
  Register intResult;
  /// Float arguments are passed from floating(0) on, and a float result is in floating(0).
  unsigned floatArgumentCount = 8;

  /// Callee-saved registers. They hold the address of the parameters' cells, that of the top
  /// level's result cells, the rpn_context, and how many more deep calls may nest.
  Register paramCells;
  Register resultCells;
  Register context;
  Register depth;
};

#if defined(__x86_64__)
inline constexpr Machine machine{.intValues = 0x0F00,                      // r8 to r11
                                 .floatValues = RegisterSet{0x3FFF} << 32, // xmm0 to xmm13
                                 .intTemporary = general(6),
                                 .floatTemporary = floating(14),
                                 .stackPointer = general(4),
                                 .intArguments = {general(7), general(6), general(2), general(1)},
                                 .intResult = general(0),
                                 .paramCells = general(3),
                                 .resultCells = general(12),
                                 .context = general(13),
                                 .depth = general(14)};
#elif defined(__aarch64__)
inline constexpr Machine machine{.intValues = 0x7FF0, // x4 to x14
                                 .floatValues = RegisterSet{0x1FFF00FF}
                                                << 32, // v0 to v7, v16 to v28
                                 .intTemporary = general(1),
                                 .floatTemporary = floating(29),
                                 .stackPointer = general(31),
                                 .intArguments = {general(0), general(1), general(2), general(3)},
                                 .intResult = general(0),
                                 .paramCells = general(19),
                                 .resultCells = general(20),
                                 .context = general(21),
                                 .depth = general(22)};
#else
#error "librpn runs on x86-64 and AArch64"
#endif

} // namespace rpn::quick
