// The warning about an int column that a float parameter cannot hold.
#pragma once

#include "Engine/PreparedProgram.h"
#include "rpn/Column.h"

#include <mutex>

namespace rpn {

/// Finds the first such row of each input of one call. Searching each chunk just before it runs
/// brings it into the cache for the kernel, and so costs far less than a pass of its own.
class RoundingSearch {
public:
  /// Positions among the inputs.
  using Inputs = std::vector<std::size_t>;

  /// The inputs must fit the program. If a warning is an error, all rows are searched at once, so
  /// that nothing is written. Those in `warned` are passed over, and report() adds to it.
  RoundingSearch(const PreparedProgram &program, std::span<const Column> inputs, std::size_t rows,
                 bool namesRows, Inputs &warned);

  /// For any thread.
  void search(std::size_t first, std::size_t end);
  /// For the calling thread, after the last search.
  void report();

private:
  struct Finding {
    std::size_t row;
    std::int64_t number;
  };
  struct Suspect {
    std::size_t input;
    std::optional<Finding> earliest;
  };

  template <class Stored>
  static std::optional<Finding> findRounded(const Column &column, ValueType type, std::size_t first,
                                            std::size_t end);
  void warn(std::size_t input, std::int64_t number, std::optional<std::size_t> row);

  const PreparedProgram &program;
  std::span<const Column> inputs;
  bool namesRows;
  Inputs &warned;
  /// Empty if nobody would hear of it.
  std::vector<Suspect> suspects;
  /// Guards the findings.
  std::mutex recording;
};

} // namespace rpn
