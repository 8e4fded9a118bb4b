// The warning about an int column with a value that its float parameter cannot hold exactly.
#pragma once

#include "Array/Tiling.h"

#include <mutex>

namespace rpn {

/// Finds the first rounded row in each input of one call. Searching each tile just before it runs
/// brings it into the cache for the kernel, and so costs far less than a separate row pass.
class RoundingSearch {
public:
  RoundingSearch(const PreparedProgram &program, const Tiling &tiling,
                 std::span<const PortView> ports)
      : program(program), tiling(tiling), ports(ports) {}

  /// Warns about scalar inputs, and picks the columns to search. It searches all their rows at once
  /// if `searchesAll` is set, or if warnings are errors, since no output may then be written first.
  void start(std::span<const Operand> inputs, bool searchesAll);
  /// Searches one tile. Any thread may call this.
  void search(const Tiling::Place &place, std::span<const rpn_cursor> cursors);
  /// Warns about what was found. Call this on the calling thread, after the last search().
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
  /// The ports whose element type has values that would be rounded. Empty if warnings are ignored.
  std::vector<Suspect> suspects;
  /// Guards Suspect::earliest.
  std::mutex recording;
};

} // namespace rpn
