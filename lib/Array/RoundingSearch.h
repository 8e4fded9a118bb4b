// The warning about an int column that a float parameter cannot hold.
#pragma once

#include "Array/Tiling.h"

#include <mutex>

namespace rpn {

/// Finds the first such row of each input of one call. Searching each tile just before it runs
/// brings it into the cache for the kernel, and so costs far less than a pass of its own.
class RoundingSearch {
public:
  RoundingSearch(const PreparedProgram &program, const Tiling &tiling,
                 std::span<const PortView> ports)
      : program(program), tiling(tiling), ports(ports) {}

  /// Warns of scalars. With `searchesAll`, or if a warning is an error and so nothing may be
  /// written, all rows are searched at once.
  void start(std::span<const Operand> inputs, bool searchesAll);
  /// For any thread.
  void search(const Tiling::Place &place, std::span<const rpn_cursor> cursors);
  /// For the calling thread, after the last search.
  void report();

private:
  struct Finding {
    std::size_t row;
    std::int64_t number;
  };
  struct Suspect {
    std::size_t port;
    std::optional<Finding> earliest;
  };

  const PreparedProgram &program;
  const Tiling &tiling;
  std::span<const PortView> ports;
  /// Empty if nobody would hear of it.
  std::vector<Suspect> suspects;
  /// Guards the findings.
  std::mutex recording;
};

} // namespace rpn
