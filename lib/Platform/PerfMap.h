// Telling a profiler the names of functions that have been compiled at run time.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace rpn {

struct ProfiledFunction {
  std::uint64_t address;
  std::uint64_t size;
  std::string name;
};

/// Appends to the file from which `perf` names this process's code. A failure is passed over.
void addToPerfMap(std::span<const ProfiledFunction> functions);

} // namespace rpn
