#include "Platform/TemporaryFile.h"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

namespace rpn {

/// Prefers TMPDIR and then /var/tmp, because /tmp is often in memory.
static std::string temporaryFolder() {
  const char *chosen = std::getenv("TMPDIR"); // NOLINT(concurrency-mt-unsafe)
  return chosen && *chosen != '\0' ? chosen : access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

void TemporaryFile::fail(int code) const {
  onFailure(temporaryFolder(), {code, std::generic_category()});
  std::abort();
}

TemporaryFile::TemporaryFile(OnFailure onFailure) : onFailure(onFailure) {
  std::string path = temporaryFolder() + "/rpn-XXXXXX";
  descriptor = mkostemp(path.data(), O_CLOEXEC); // NOLINT(*-prefer-member-initializer)
  if (descriptor < 0)
    fail(errno);
  unlink(path.c_str());
}

TemporaryFile::~TemporaryFile() {
  if (mapping)
    munmap(mapping, size);
  close(descriptor);
}

void TemporaryFile::append(std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t written =
        pwrite(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(size));
    if (written < 0 && errno != EINTR)
      fail(errno);
    size += std::max<ssize_t>(written, 0);
    bytes = bytes.subspan(std::max<ssize_t>(written, 0));
  }
}

void TemporaryFile::extend(std::size_t bytes) {
  size += bytes;
  int code = size == 0 ? 0 : EINTR;
  while (code == EINTR)
    code = posix_fallocate(descriptor, 0, static_cast<off_t>(size));
  if (code != 0)
    fail(code);
}

std::size_t TemporaryFile::read(std::span<char> buffer, std::size_t offset) const {
  const ssize_t count = pread(descriptor, buffer.data(), buffer.size(), static_cast<off_t>(offset));
  if (count < 0)
    fail(errno);
  return count;
}

void *TemporaryFile::map() {
  if (size == 0)
    return nullptr;
  void *pages = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
  if (pages == MAP_FAILED)
    fail(errno);
  return mapping = pages;
}

void TemporaryFile::evict() const {
  if (mapping)
    madvise(mapping, size, MADV_DONTNEED);
}

} // namespace rpn
