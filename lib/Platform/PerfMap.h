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

/// Appends to the map file in which `perf` looks up names for this process's code. Ignores failure.
void addToPerfMap(std::span<const ProfiledFunction> functions);

} // namespace rpn
