#include "Platform/Files.h"

#include <array>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <fcntl.h>
#include <filesystem>
#include <optional>
#include <sys/stat.h>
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
  if (struct stat status{}; fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode))
    start = ftello(file);
}

void InputFile::rewind() {
  if (fseeko(file, start, SEEK_SET) != 0)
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

std::uint64_t sizeOfRegularFile(std::FILE *stream) {
  struct stat status{};
  return fstat(fileno(stream), &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : 0;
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

bool isSameFile(const std::string &input, const std::string &output) {
  auto identify = [](const std::string &path,
                     int standard) -> std::optional<std::pair<dev_t, ino_t>> {
    struct stat status{};
    if ((path == "-" ? fstat(standard, &status) : stat(path.c_str(), &status)) != 0 ||
        !S_ISREG(status.st_mode))
      return std::nullopt;
    return std::pair(status.st_dev, status.st_ino);
  };
  const auto identity = identify(input, STDIN_FILENO);
  return identity && identity == identify(output, STDOUT_FILENO);
}

/// Whether the path, whose folder is canonical, is the name of some process's file descriptor.
static bool namesDescriptor(const fs::path &path) {
  const fs::path folder = path.parent_path();
  return folder == "/dev/fd" ||
         (folder.string().starts_with("/proc/") && folder.filename() == "fd");
}

/// Follows symbolic links, even to a file that does not exist yet. Stops at the name of a file
/// descriptor, because someone else opened the file behind it, and we must not replace that.
static fs::path followLinks(fs::path path) {
  constexpr int mostLinks = 40;
  for (int links = 0; links < mostLinks; ++links) {
    std::error_code error;
    const fs::path folder = fs::canonical(path.has_parent_path() ? path.parent_path() : ".", error);
    if (error)
      break;
    path = folder / path.filename();
    const fs::path target = fs::read_symlink(path, error);
    if (error || namesDescriptor(path))
      break;
    path = folder / target;
  }
  return path;
}

/// Opens the name of a file descriptor for appending. A descriptor of this process is shared, not
/// reopened, so that whoever writes to it next continues where we stop. Returns null and sets errno
/// on failure.
static std::FILE *openDescriptor(const fs::path &path) {
  std::error_code ignored;
  const std::string name = path.string();
  const std::string number = path.filename().string();
  int descriptor = -1;
  std::from_chars(number.data(), number.data() + number.size(), descriptor);
  const bool isOurs = name.starts_with("/dev/") ||
                      name.starts_with(fs::canonical("/proc/self", ignored).string() + '/');
  if (!isOurs || number != std::to_string(descriptor))
    return std::fopen(name.c_str(), "ab");
  if (const int flags = fcntl(descriptor, F_GETFL); flags < 0 || (flags & O_ACCMODE) == O_RDONLY) {
    errno = EBADF;
    return nullptr;
  }
  // A pipe or a terminal cannot seek, and need not.
  lseek(descriptor, 0, SEEK_END);
  if (descriptor == STDOUT_FILENO)
    return stdout;
  const int copy = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  return copy < 0 ? nullptr : fdopen(copy, "wb");
}

/// Some file systems cannot sync, which is no reason to withhold the output.
static bool syncToDisk(int descriptor) {
  return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP;
}

/// Makes a rename durable. A folder that we may not read cannot be synced, which counts as success.
static bool syncFolderOf(const fs::path &file) {
  const int folder = open(file.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0)
    return true;
  const bool isSynced = syncToDisk(folder);
  close(folder);
  return isSynced;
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
  destination = followLinks(path).string();
  std::error_code ignored;
  const fs::file_status old = fs::symlink_status(destination, ignored);
  if (namesDescriptor(destination))
    stream = openDescriptor(destination);
  else if (fs::exists(old) && !fs::is_regular_file(old))
    stream = std::fopen(destination.c_str(), "wb");
  else
    openTemporary();
  if (!stream)
    throw systemFailure("write", path);
  if (isReplacedOnCommit() && fs::exists(old))
    fs::permissions(temporary, old.permissions(), ignored);
}

void OutputFile::openTemporary() {
  temporary = destination + '.' + std::to_string(getpid()) + ".tmp";
  stream = std::fopen(temporary.c_str(), "wbx");
  if (!stream)
    return;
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

bool OutputFile::isTerminal() const { return isatty(fileno(stream)) != 0; }

void OutputFile::failToWrite() const {
  if (errno == EPIPE)
    throw ClosedPipe();
  throw systemFailure("write", stream == stdout ? "standard output" : path);
}

void OutputFile::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stream) != bytes.size())
    failToWrite();
}

void OutputFile::copyFrom(const std::string &original) {
  write(readFile(original, UINT64_MAX));
  if (std::error_code ignored; isReplacedOnCommit())
    fs::permissions(temporary, fs::status(original, ignored).permissions(), ignored);
}

void OutputFile::commit() {
  if (std::fflush(stream) != 0 || (isReplacedOnCommit() && !syncToDisk(fileno(stream))))
    failToWrite();
  if (stream == stdout)
    return;
  if (std::fclose(std::exchange(stream, nullptr)) != 0)
    failToWrite();
  if (isReplacedOnCommit() &&
      (std::rename(temporary.c_str(), destination.c_str()) != 0 || !syncFolderOf(destination)))
    failToWrite();
}

} // namespace rpn::tools
