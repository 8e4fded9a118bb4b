// Text through the components that are free of LLVM.
#pragma once

#include "Parse/Parse.h"

namespace rpn::test {

/// "line:column: message" for each diagnostic, a line each.
std::string summarize(const Error &error);

/// The module as back ends get it. Throws Error, also if a transform breaks a rule of the IR.
Module prepare(const Source &source, const Options &options);

/// What the program prints, then its results or its error, a line each without a last newline.
std::string interpretText(std::string_view text, const std::vector<Value> &arguments = {},
                          Options options = {});

} // namespace rpn::test
