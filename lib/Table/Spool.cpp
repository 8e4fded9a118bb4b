#include "Table/Spool.h"

#include <cstdlib>
#include <fcntl.h>
#include <sys/mman.h>
#include <system_error>
#include <unistd.h>

namespace rpn {

/// Not /tmp, which is often in memory, unless there is no other.
static std::string spoolFolder() {
  const char *chosen = std::getenv("TMPDIR"); // NOLINT(concurrency-mt-unsafe)
  return chosen && *chosen != '\0' ? chosen : access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

[[noreturn]] static void fail(int code) {
  throwError(Diag::NoSpool, {quote(spoolFolder()), std::generic_category().message(code)});
}

static int openUnnamed() {
  std::string path = spoolFolder() + "/rpn-XXXXXX";
  const int descriptor = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor < 0)
    fail(errno);
  unlink(path.c_str());
  return descriptor;
}

SpoolFile::SpoolFile() : descriptor(openUnnamed()) {}

SpoolFile::~SpoolFile() {
  if (mapping)
    munmap(mapping, size);
  close(descriptor);
}

void SpoolFile::append(std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t written =
        pwrite(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(size));
    if (written < 0 && errno != EINTR)
      fail(errno);
    size += std::max<ssize_t>(written, 0);
    bytes = bytes.subspan(std::max<ssize_t>(written, 0));
  }
}

void SpoolFile::extend(std::size_t bytes) {
  size += bytes;
  int code = size == 0 ? 0 : EINTR;
  while (code == EINTR)
    code = posix_fallocate(descriptor, 0, static_cast<off_t>(size));
  if (code != 0)
    fail(code);
}

std::size_t SpoolFile::read(std::span<char> buffer, std::size_t offset) const {
  const ssize_t count = pread(descriptor, buffer.data(), buffer.size(), static_cast<off_t>(offset));
  if (count < 0)
    fail(errno);
  return count;
}

Cell *SpoolFile::map() {
  if (size == 0)
    return nullptr;
  void *pages = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
  if (pages == MAP_FAILED)
    fail(errno);
  return static_cast<Cell *>(mapping = pages);
}

void SpoolFile::evict() const {
  if (mapping)
    madvise(mapping, size, MADV_DONTNEED);
}

Cell *Spool::allocate(std::size_t cells) {
  SpoolFile &file = newFile();
  file.extend(cells * sizeof(Cell));
  return file.map();
}

void Spool::evict() {
  for (const auto &file : files)
    file->evict();
}

void Rereader::forget() { start.reset(); }

void Rereader::remember() {
  if (start && !table.rewind)
    copy.emplace().append(std::as_bytes(std::span(*start)));
  forget();
}

void Rereader::rewind() {
  if (copy)
    offset = filesReread = 0;
  else
    table.rewind();
}

std::optional<std::string> Rereader::nextFile() {
  if (offset)
    return filesReread < laterFiles.size() ? std::optional(laterFiles[filesReread++].second)
                                           : std::nullopt;
  std::optional<std::string> name = table.nextFile ? table.nextFile() : std::nullopt;
  if (name && copy)
    laterFiles.emplace_back(bytesRead, *name);
  return name;
}

std::size_t Rereader::read(std::span<char> buffer) {
  if (copy && offset) {
    const std::size_t end =
        filesReread < laterFiles.size() ? laterFiles[filesReread].first : bytesRead;
    const std::size_t count =
        copy->read(buffer.first(std::min(buffer.size(), end - *offset)), *offset);
    *offset += count;
    return count;
  }
  const std::span bytes = buffer.first(source(buffer));
  bytesRead += bytes.size();
  if (start)
    start->append(bytes.data(), bytes.size());
  if (copy)
    copy->append(std::as_bytes(bytes));
  return bytes.size();
}

} // namespace rpn
