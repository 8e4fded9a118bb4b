// Other forms of a program. This is for the Python binding: it is no part of the public API, and
// may change in any release.
#pragma once

#include "rpn/Program.h"

namespace rpn::detail {

struct Variant {
  /// The last result of the text is an int, the status. The program lacks that result, and throws
  /// RejectedRow unless it is 0.
  bool hasStatus = false;
  /// If not empty, an array parameter `p` in whose place the program takes so many numbers, `p[0]`
  /// and so on. Unlike a derivative by the array, those by its elements fit in rows.
  std::string spreadName{};
  std::size_t spreadLength = 0;
};

struct RPN_EXPORT RejectedRow : std::exception {
  explicit RejectedRow(std::int64_t code) : status(code) {}

  std::int64_t status;
  std::optional<std::size_t> row;
};

RPN_EXPORT Program compileVariant(std::string_view text, Options options, Variant variant);

/// As Program::functions(), for a text whose externs have no host functions yet.
RPN_EXPORT std::vector<FunctionInfo> functionsIn(std::string_view text, Options options);

/// Program::pointer() for the program's own signature.
RPN_EXPORT void *pointerOf(const Program &program);

/// A step of a program with aggregates, for a host that holds its rows in several parts.
struct AggregateStage {
  /// Spans no rows. It takes the parameters of the whole program, and then the feeds.
  Program program;
  /// Sum or Min, over all rows. The last stage has none, and gives the results.
  std::optional<Reduction> reduction;
  /// Each is the number of an earlier total, or else stands for the count of rows as a float.
  std::vector<std::optional<std::size_t>> feeds;
  /// The number of the total that each result is reduced to.
  std::vector<std::size_t> gives;
  bool readsColumns;
};

/// `isColumn` tells for each parameter whether it differs from row to row. Gives nothing if the
/// program depends on the order of the rows.
RPN_EXPORT std::vector<AggregateStage> stagesOf(const Program &program,
                                                const std::vector<bool> &isColumn);

} // namespace rpn::detail
