// Running another program on temporary files.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rpn::tools {

/// Runs a program from the PATH, without a shell, and waits for it. Throws Failure.
void execute(std::vector<std::string> command);

/// The architecture of this machine, as a target triple spells it: "x86_64" or "aarch64".
std::string hostArchitecture();

/// A private temporary folder, which the destructor removes with its contents.
struct ScratchFolder {
  ScratchFolder();
  ScratchFolder(const ScratchFolder &) = delete;
  ScratchFolder &operator=(const ScratchFolder &) = delete;
  ~ScratchFolder();

  /// Writes a file in the folder, and returns its path.
  [[nodiscard]] std::string write(const std::string &name, std::string_view bytes) const;

  std::string path;
};

} // namespace rpn::tools
