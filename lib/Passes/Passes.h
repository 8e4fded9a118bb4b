// The table of passes, whose entries are in Passes.def.
#pragma once

#include "Passes/Needs.h"

namespace rpn {

enum class PassId : std::uint8_t {
#define RPN_PASS(Id, ...) Id,
#include "Passes/Passes.def"
};

namespace trait {
enum Trait : std::uint8_t {
  Plain = 0,
  /// The pass is skipped at -O0.
  Optimizes = 1 << 0,
  /// The pass is skipped with -g, since a debugger could not follow the code that it moves.
  MovesCode = 1 << 1,
  /// The pass leaves a module that the released text format cannot hold.
  Lowers = 1 << 2,
};
} // namespace trait

struct PassInfo {
  std::string_view name;
  unsigned needs;
  unsigned traits;
  std::string_view help;
};

inline constexpr auto passTable = [] {
  using namespace need;
  using namespace trait;
  return std::to_array<PassInfo>({
#define RPN_PASS(Id, Name, Call, Needs, Traits, Help) {Name, Needs, Traits, Help},
#include "Passes/Passes.def"
  });
}();

constexpr const PassInfo &infoOf(PassId pass) { return passTable[static_cast<std::size_t>(pass)]; }

} // namespace rpn
