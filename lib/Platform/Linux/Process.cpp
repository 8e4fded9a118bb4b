#include "Platform/Process.h"

#include "Platform/Files.h"

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <spawn.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

namespace rpn::tools {

void execute(std::vector<std::string> command) {
  std::vector<char *> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string &word : command)
    arguments.push_back(word.data());
  arguments.push_back(nullptr);
  pid_t child = 0;
  errno = posix_spawnp(&child, arguments[0], nullptr, nullptr, arguments.data(), environ);
  int status = 0;
  if (errno != 0 || waitpid(child, &status, 0) < 0)
    throw systemFailure("run", command[0]);
  if (status != 0)
    throw Failure("'" + command[0] + "' failed");
}

std::string hostArchitecture() {
  utsname host{};
  uname(&host);
  return host.machine;
}

ScratchFolder::ScratchFolder() {
  std::error_code ignored;
  path = (std::filesystem::temp_directory_path(ignored) / "rpn-XXXXXX").string();
  if (!mkdtemp(path.data()))
    throw systemFailure("create", path);
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}

std::string ScratchFolder::write(const std::string &name, std::string_view bytes) const {
  std::string filePath = path + '/' + name;
  std::ofstream file(filePath, std::ios::binary);
  if (!(file << bytes << std::flush))
    throw systemFailure("write", filePath);
  return filePath;
}

} // namespace rpn::tools
