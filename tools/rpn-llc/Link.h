// Linking an object through the system's C compiler.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rpn::tools {

struct LinkOptions {
  std::string target;
  bool isShared = false;
  /// What -L and -l name, each in the order given.
  std::vector<std::string> folders;
  std::vector<std::string> libraries;
};

/// Runs $CC, or else `cc` or the target's cross compiler, with no shell in between. Throws Failure.
void link(std::string_view object, const LinkOptions &options, const std::string &outputPath);

} // namespace rpn::tools
