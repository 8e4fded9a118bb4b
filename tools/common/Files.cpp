#include "common/Files.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <system_error>
#include <unistd.h>
#include <utility>

namespace rpn::tools {

namespace fs = std::filesystem;

Failure systemFailure(std::string_view action, std::string_view path) {
  const std::string cause = std::generic_category().message(errno);
  return Failure("cannot " + std::string(action) + " '" + std::string(path) + "': " + cause);
}

InputFile::InputFile(std::string name)
    : path(std::move(name)), file(path == "-" ? stdin : std::fopen(path.c_str(), "rb")) {
  if (!file)
    throw systemFailure("read", path);
}

InputFile::~InputFile() {
  if (file != stdin)
    (void)std::fclose(file);
}

std::size_t InputFile::read(std::span<char> buffer) {
  const std::size_t size = std::fread(buffer.data(), 1, buffer.size(), file);
  if (std::ferror(file) != 0)
    throw systemFailure("read", path);
  return size;
}

std::string readFile(const std::string &path, std::uint64_t limit) {
  InputFile file(path);
  std::string bytes;
  std::error_code error;
  if (const std::uintmax_t size = fs::file_size(path, error); !error && size <= limit)
    bytes.reserve(size);
  std::array<char, 16384> chunk{};
  for (std::size_t size = 1; size != 0 && bytes.size() <= limit;)
    bytes.append(chunk.data(), size = file.read(chunk));
  return bytes;
}

/// The temporary file that a fatal signal should not leave behind.
static const char *volatile unfinished = nullptr;

extern "C" void removeUnfinished(int signal) {
  if (const char *path = unfinished)
    unlink(path);
  (void)std::signal(signal, SIG_DFL);
  (void)std::raise(signal);
}

OutputFile::OutputFile(std::string target) : path(std::move(target)) {
  if (path == "-") {
    stream = stdout;
    return;
  }
  std::error_code ignored;
  const fs::file_status old = fs::status(path, ignored);
  if (fs::is_regular_file(old))
    path = fs::canonical(path, ignored).string();
  if (fs::is_regular_file(old) || !fs::exists(old))
    temporary = path + '.' + std::to_string(getpid()) + ".tmp";
  stream = std::fopen(workingPath().c_str(), temporary.empty() ? "wb" : "wbx");
  if (!stream)
    throw systemFailure("write", path);
  if (temporary.empty())
    return;
  if (fs::exists(old))
    fs::permissions(temporary, old.permissions(), ignored);
  unfinished = temporary.c_str();
  for (const int signal : {SIGINT, SIGTERM, SIGHUP})
    if (std::signal(signal, removeUnfinished) == SIG_IGN)
      (void)std::signal(signal, SIG_IGN);
  // A file size limit should be a failed write, not a signal.
  (void)std::signal(SIGXFSZ, SIG_IGN);
}

OutputFile::~OutputFile() {
  if (stream && stream != stdout)
    (void)std::fclose(stream);
  if (!temporary.empty()) {
    unfinished = nullptr;
    unlink(temporary.c_str());
  }
}

void OutputFile::failToWrite() const {
  if (errno == EPIPE)
    throw ClosedPipe();
  throw systemFailure("write", stream == stdout ? "standard output" : path);
}

void OutputFile::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stream) != bytes.size())
    failToWrite();
}

void OutputFile::commit() {
  if (std::fflush(stream) != 0)
    failToWrite();
  if (stream == stdout)
    return;
  if (std::fclose(std::exchange(stream, nullptr)) != 0 ||
      (!temporary.empty() && std::rename(temporary.c_str(), path.c_str()) != 0))
    throw systemFailure("write", path);
}

} // namespace rpn::tools
