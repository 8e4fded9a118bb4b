#include "rpn-llc/Link.h"

#include "common/Files.h"

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <iterator>
#include <spawn.h>
#include <sstream>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>
#include <vector>

namespace rpn::tools {

static std::vector<std::string> driverFor(const std::string &target) {
  const char *chosen = std::getenv("CC"); // NOLINT(concurrency-mt-unsafe)
  std::istringstream words(chosen ? chosen : "");
  if (std::vector<std::string> command(std::istream_iterator<std::string>(words), {});
      !command.empty())
    return command;
  std::string architecture = target.substr(0, target.find('-'));
  architecture = architecture == "arm64"   ? "aarch64"
                 : architecture == "amd64" ? "x86_64"
                                           : architecture;
  utsname host{};
  uname(&host);
  return {architecture.empty() || architecture == host.machine ? "cc"
                                                               : architecture + "-linux-gnu-gcc"};
}

static void execute(std::vector<std::string> command) {
  std::vector<char *> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string &word : command)
    arguments.push_back(word.data());
  arguments.push_back(nullptr);
  pid_t child = 0;
  errno = posix_spawnp(&child, arguments[0], nullptr, nullptr, arguments.data(), environ);
  int status = 0;
  if (errno != 0 || waitpid(child, &status, 0) < 0)
    throw systemFailure("run the linker", command[0]);
  if (status != 0)
    throw Failure("linking with '" + command[0] + "' failed");
}

namespace {
struct ScratchFolder {
  ScratchFolder() {
    std::error_code ignored;
    path = (std::filesystem::temp_directory_path(ignored) / "rpn-XXXXXX").string();
    if (!mkdtemp(path.data()))
      throw systemFailure("create", path);
  }
  ScratchFolder(const ScratchFolder &) = delete;
  ScratchFolder &operator=(const ScratchFolder &) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::string path;
};
} // namespace

void link(std::string_view object, const std::string &target, bool isShared,
          const std::string &outputPath) {
  const ScratchFolder scratch;
  const std::string objectPath = scratch.path + "/program.o";
  {
    OutputFile file(objectPath);
    file.write(object);
    file.commit();
  }
  OutputFile output(outputPath);
  std::vector<std::string> command = driverFor(target);
  command.insert(command.end(), {objectPath, "-lm", "-o",
                                 std::filesystem::absolute(output.workingPath()).string()});
  if (isShared)
    command.emplace_back("-shared");
  execute(std::move(command));
  output.commit();
}

} // namespace rpn::tools
