// Linking an object through the system's C compiler.
#pragma once

#include <string>
#include <string_view>

namespace rpn::tools {

/// Runs $CC, or else `cc` or the target's cross compiler, with no shell in between. Throws Failure.
void link(std::string_view object, const std::string &target, bool isShared,
          const std::string &outputPath);

} // namespace rpn::tools
