// The compiler's passes, one by one. This is for the tools: it is no part of the public API, and
// may change in any release.
#pragma once

#include "rpn/Options.h"
#include "rpn/detail/Export.h"

namespace rpn::detail {

struct PassDescription {
  std::string_view name;
  std::string help;
  /// The name stands for a list of passes.
  bool isPipeline = false;
};

/// The passes in the order in which they run, and then the pipelines.
RPN_EXPORT std::vector<PassDescription> listPasses();

/// The passes to run, and what they would otherwise learn from a call of the program.
struct PassRequest {
  /// Names from listPasses().
  std::vector<std::string> passes;
  /// The array parameter that the pass spread-param replaces, and its length.
  std::string spreadName;
  std::uint64_t spreadLength = 0;
  /// The parameters that are the same in all rows. The others are columns, which may have gaps.
  std::vector<std::string> scalars;
  /// Makes the pass lower-ports pass arrays as C does, rather than as handles.
  bool passesPointers = false;
};

/// Runs passes on each module of `text`, and returns the IR that they leave. This is the only
/// function that accepts lowered IR. Throws Error.
RPN_EXPORT std::string runPassesOn(std::string_view text, const PassRequest &request,
                                   const Options &options);

} // namespace rpn::detail
