// Reading a tool's input, and replacing its output only on success.
#pragma once

#include <cstdint>
#include <cstdio>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace rpn::tools {

/// Ends a tool with a message and an exit status.
struct Failure : std::runtime_error {
  static constexpr int wrongCommandLine = 2;

  explicit Failure(const std::string &message, int status = 1)
      : std::runtime_error(message), status(status) {}
  int status;
};

/// Nobody reads the output any more, which is no fault.
struct ClosedPipe {};

/// "cannot <action> '<path>': <what errno says>".
Failure systemFailure(std::string_view action, std::string_view path);

/// "-" is standard input.
class InputFile {
public:
  explicit InputFile(std::string path);
  InputFile(const InputFile &) = delete;
  InputFile &operator=(const InputFile &) = delete;
  ~InputFile();

  [[nodiscard]] std::FILE *stream() const { return file; }
  /// Gives 0 at the end.
  std::size_t read(std::span<char> buffer);
  [[nodiscard]] bool canRewind() const { return start >= 0; }
  /// To where it was when it was opened.
  void rewind();

private:
  std::string path;
  std::FILE *file;
  /// Negative unless it is a regular file.
  std::int64_t start = -1;
};

/// Returns 0 for anything else, such as a pipe.
std::uint64_t sizeOfRegularFile(std::FILE *stream);

/// Stops reading soon after `limit` bytes, so that an endless file ends.
std::string readFile(const std::string &path, std::uint64_t limit);

/// Whether both paths lead to one regular file, by any links. "-" is standard input for the first,
/// and standard output for the second.
bool isSameFile(const std::string &input, const std::string &output);

/// A file beside `path` that takes its place on commit(), and is otherwise removed. A device or a
/// pipe is written directly. So is an open file, at its end: "-" for standard output, /dev/stdout,
/// /dev/fd/N or /proc/PID/fd/N.
class OutputFile {
public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile &) = delete;
  OutputFile &operator=(const OutputFile &) = delete;
  ~OutputFile();

  [[nodiscard]] const std::string &name() const { return path; }
  /// Whether the old file stays untouched until commit().
  [[nodiscard]] bool isReplacedOnCommit() const { return !temporary.empty(); }
  [[nodiscard]] bool isTerminal() const;

  void write(std::string_view bytes);
  /// Writes the bytes of a file. A new output also gets its permissions.
  void copyFrom(const std::string &original);
  /// Once this returns, a replaced file is on the disk; a crash before leaves the old one.
  void commit();

private:
  void openTemporary();
  [[noreturn]] void failToWrite() const;

  std::string path;
  /// Where the symbolic links of `path` lead.
  std::string destination;
  std::string temporary;
  std::FILE *stream = nullptr;
};

} // namespace rpn::tools
