// A file without a name, of which nothing is left behind however the process ends.
#pragma once

#include <span>
#include <string>
#include <system_error>

namespace rpn {

class TemporaryFile {
public:
  /// Called when the system refuses an operation, as on a full disk. It must throw.
  using OnFailure = void (*)(const std::string &folder, std::error_code reason);

  explicit TemporaryFile(OnFailure onFailure);
  TemporaryFile(const TemporaryFile &) = delete;
  TemporaryFile &operator=(const TemporaryFile &) = delete;
  ~TemporaryFile();

  void append(std::span<const std::byte> bytes);
  /// Grows the file by `bytes`. The disk space is allocated now, since a write to a mapping could
  /// not report a full disk.
  void extend(std::size_t bytes);
  /// Returns how many bytes it has read, which is 0 at the end.
  std::size_t read(std::span<char> buffer, std::size_t offset) const;
  /// Maps the file, which must not grow afterwards. Returns null if it is empty.
  void *map();
  /// Frees the memory behind the mapping, which stays valid.
  void evict() const;

private:
  [[noreturn]] void fail(int code) const;

  OnFailure onFailure;
  int descriptor = -1;
  std::size_t size = 0;
  void *mapping = nullptr;
};

} // namespace rpn
