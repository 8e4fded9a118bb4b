#include "Platform/PerfMap.h"

#include <cstdio>
#include <fcntl.h>
#include <unistd.h>

namespace rpn {

void addToPerfMap(std::span<const ProfiledFunction> functions) {
  const std::string path = "/tmp/perf-" + std::to_string(getpid()) + ".map";
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0600);
  if (file < 0)
    return;
  for (const auto &[address, size, name] : functions)
    dprintf(file, "%lx %lx %s\n", address, size, name.c_str());
  close(file);
}

} // namespace rpn
