// Running another program on temporary files.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rpn::tools {

/// Finds the program on the PATH and waits for it, with no shell in between. Throws Failure.
void execute(std::vector<std::string> command);

/// The architecture of this machine, as a target triple spells it: "x86_64" or "aarch64".
std::string hostArchitecture();

/// A private folder that goes with this object.
struct ScratchFolder {
  ScratchFolder();
  ScratchFolder(const ScratchFolder &) = delete;
  ScratchFolder &operator=(const ScratchFolder &) = delete;
  ~ScratchFolder();

  /// Gives the new file's path.
  [[nodiscard]] std::string write(const std::string &name, std::string_view bytes) const;

  std::string path;
};

} // namespace rpn::tools
