// Reads a file, and decompresses it if its first bytes show gzip or zstd.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>

namespace rpn {

class Decompressor {
public:
  using Reader = std::function<std::size_t(std::span<char>)>;
  class Codec;

  Decompressor(const Reader &source, const std::string &fileName);
  ~Decompressor();

  /// Gives 0 only at the end. Throws Error if the data is damaged or cut short.
  std::size_t read(std::span<char> buffer);

private:
  bool refill();

  const Reader &source;
  const std::string &fileName;
  /// Null for a file that is not compressed.
  std::unique_ptr<Codec> codec;
  std::string input;
  std::size_t used = 0;
  bool hasEnded = false;
};

} // namespace rpn
