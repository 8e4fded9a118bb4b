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

private:
  std::string path;
  std::FILE *file;
};

/// Stops reading soon after `limit` bytes, so that an endless file ends.
std::string readFile(const std::string &path, std::uint64_t limit);

/// A file beside `path` that takes its place on commit(), and is otherwise removed. A device or a
/// pipe is written directly, and "-" is standard output.
class OutputFile {
public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile &) = delete;
  OutputFile &operator=(const OutputFile &) = delete;
  ~OutputFile();

  /// Where another program should write, in place of write().
  [[nodiscard]] const std::string &workingPath() const {
    return temporary.empty() ? path : temporary;
  }
  void write(std::string_view bytes);
  void commit();

private:
  [[noreturn]] void failToWrite() const;

  std::string path;
  std::string temporary;
  std::FILE *stream = nullptr;
};

} // namespace rpn::tools
