// A check that can fail at run time, in the two forms that compiled code hands to rpn_fail.
#pragma once

#include "Basic/Diagnostics.h"

namespace rpn {

struct Site {
  Diag fault;
  SourceRange range;

  /// The form for JIT code, whose host still has the source: the Site packed into 64 bits.
  [[nodiscard]] std::uint64_t packed() const {
    const std::uint64_t size = std::min(range.end - range.begin, sizeMask);
    return std::uint64_t{range.begin} << 32 | size << 8 | static_cast<std::uint64_t>(fault);
  }
  static Site unpack(std::uint64_t bits) {
    const auto begin = static_cast<std::uint32_t>(bits >> 32);
    const auto size = static_cast<std::uint32_t>(bits >> 8) & sizeMask;
    return {static_cast<Diag>(bits & 0xFF), {begin, begin + size}};
  }

  /// The form for objects and C output: the finished message, as rpn_report in Call.c expects it.
  [[nodiscard]] std::string message(const Source &source) const {
    return Error({makeDiagnostic(source, range, fault, {"\1", "\2"})}).what();
  }

private:
  static constexpr std::uint32_t sizeMask = 0xFFFFFF;
};

} // namespace rpn
