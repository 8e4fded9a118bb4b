// A formula that another front end has already parsed. This is for the Python binding, and is no
// part of the public API. Pickles store graphs, so a word must keep its meaning.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace rpn::detail {

/// One expression of a graph. An operand is the index of an earlier entry.
///
///   word          arguments
///   a built-in    Its operands. Types meet and overloads are chosen as in source text.
///   #param        The parameter's position in Options::params.
///   #int, #float  The literal's 64 bits.
///   #extern       A number N, and the operands. Calls `extern fn fN`, which works on floats.
///   #power        Two ints. Gives the first to the power of the second, or 1 if that is negative.
///   #plain zeros  A number. Gives it with any negative zero made positive, if it is complex.
///   #raise NAME   A truth value. Raises the diagnostic NAME where it is 1.
///   #result       The operand that becomes the program's next result.
struct GraphEntry {
  std::string word;
  std::vector<std::int64_t> arguments;
};

using Graph = std::vector<GraphEntry>;

} // namespace rpn::detail
