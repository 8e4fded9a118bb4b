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

/// Thrown when the reader of the output has closed the pipe, which is not an error.
struct ClosedPipe {};

/// "cannot <action> '<path>': <what errno says>".
Failure systemFailure(std::string_view action, std::string_view path);

/// A file opened for reading. The path "-" is standard input.
class InputFile {
public:
  explicit InputFile(std::string path);
  InputFile(const InputFile &) = delete;
  InputFile &operator=(const InputFile &) = delete;
  ~InputFile();

  [[nodiscard]] std::FILE *stream() const { return file; }
  /// Returns the number of bytes read, which is 0 at the end of the file.
  std::size_t read(std::span<char> buffer);
  [[nodiscard]] bool canRewind() const { return start >= 0; }
  /// Seeks back to the position that the file had when it was opened.
  void rewind();

private:
  std::string path;
  std::FILE *file;
  /// The position for rewind(). It is negative unless the file is a regular file.
  std::int64_t start = -1;
};

/// Returns 0 if the stream is a pipe or anything else but a regular file.
std::uint64_t sizeOfRegularFile(std::FILE *stream);

/// Stops reading soon after `limit` bytes, so that it returns even on an endless file.
std::string readFile(const std::string &path, std::uint64_t limit);

/// Whether both paths lead to the same regular file, through any links. "-" is standard input for
/// `input`, and standard output for `output`.
bool isSameFile(const std::string &input, const std::string &output);

/// Writes to a temporary file beside `path`, which replaces `path` on commit() and is otherwise
/// removed. A device or a pipe is written directly. A file that is already open is appended to: "-"
/// for standard output, /dev/stdout, /dev/fd/N or /proc/PID/fd/N.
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
  /// Writes the contents of the file `original`. An output that is replaced on commit() also gets
  /// that file's permissions.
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
