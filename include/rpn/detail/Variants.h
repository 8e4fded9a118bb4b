// Other forms of a program. This is for the Python binding: it is no part of the public API, and
// may change in any release.
#pragma once

#include "rpn/Program.h"
#include "rpn/detail/Graph.h"

namespace rpn::detail {

struct Variant {
  /// If not empty, the program is this graph, and its text is ignored.
  Graph graph{};
  /// If not empty, names an array parameter `p` to be replaced by `spreadLength` numbers, `p[0]`
  /// and so on. A call over rows can return derivatives by those, but not one by a whole array.
  std::string spreadName{};
  std::size_t spreadLength = 0;
};

RPN_EXPORT Program compileVariant(std::string_view text, Options options, Variant variant);

/// Like Program::functions(), for a text whose externs have no host functions yet.
RPN_EXPORT std::vector<FunctionInfo> functionsIn(std::string_view text, Options options,
                                                 Variant variant);

/// Program::pointer() for the program's own signature.
RPN_EXPORT void *pointerOf(const Program &program);

/// A stage of a program with aggregates, for a host that holds its rows in several blocks and runs
/// the stages itself.
struct AggregateStage {
  /// An ordinary program. It takes the parameters of the whole program, and then the feeds.
  Program program;
  /// How the stage's results are reduced over all rows: Sum or Min. The last stage has no
  /// reduction, and gives the results of the whole program.
  std::optional<Reduction> reduction;
  /// What each feed receives: the index of an earlier total, or nullopt for the row count as a
  /// float.
  std::vector<std::optional<std::size_t>> feeds;
  /// The index of the total to which each result is reduced.
  std::vector<std::size_t> gives;
  bool readsColumns;
};

/// Splits a program into its stages. `isColumn` tells for each parameter whether it differs from
/// row to row. Returns no stages if the program depends on the order of the rows.
RPN_EXPORT std::vector<AggregateStage> stagesOf(const Program &program,
                                                const std::vector<bool> &isColumn);

} // namespace rpn::detail
