#include "rpn-llc/Link.h"

#include "Platform/Files.h"
#include "Platform/Process.h"

#include <cstdlib>
#include <iterator>
#include <sstream>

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
  return {architecture.empty() || architecture == hostArchitecture()
              ? "cc"
              : architecture + "-linux-gnu-gcc"};
}

void link(std::string_view object, const LinkOptions &options, const std::string &outputPath) {
  const ScratchFolder scratch;
  const std::string objectPath = scratch.write("program.o", object);
  OutputFile output(outputPath);
  std::vector<std::string> command = driverFor(options.target);
  // A linker removes or truncates its output, and does not sync it.
  const std::string linkedPath = scratch.path + "/linked";
  command.push_back(objectPath);
  for (const std::string &folder : options.folders)
    command.insert(command.end(), {"-L", folder});
  for (const std::string &library : options.libraries)
    command.insert(command.end(), {"-l", library});
  command.insert(command.end(), {"-lm", "-o", linkedPath});
  if (options.isShared)
    command.emplace_back("-shared");
  execute(std::move(command));
  output.copyFrom(linkedPath);
  output.commit();
}

} // namespace rpn::tools
