// --load: the functions of shared libraries, as a program's `extern fn`.
#pragma once

#include "rpn/Options.h"

namespace rpn::tools {

/// Opens the libraries for the rest of the process, and gives an Options::findFunction that
/// searches them in order. Throws Failure.
decltype(Options::findFunction) loadLibraries(std::span<const std::string> names);

} // namespace rpn::tools
