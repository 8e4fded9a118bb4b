#include "Table/Decompressor.h"

#include "Basic/Diagnostics.h"

#if RPN_HAS_CODECS
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>
#endif
#include <utility>

namespace rpn {

/// Decodes one compression format. A file may hold several streams, one after the other.
class Decompressor::Codec {
public:
  Codec() = default;
  Codec(const Codec &) = delete;
  Codec &operator=(const Codec &) = delete;
  virtual ~Codec() = default;

  /// Consumes the front of `input`, fills the front of `output`, and advances both. Returns an
  /// error message, or null.
  virtual const char *decode(std::string_view &input, std::span<char> &output) = 0;

  bool isBetweenStreams = true;
};

#if RPN_HAS_CODECS
namespace {

class Gzip final : public Decompressor::Codec {
public:
  Gzip() {
    constexpr int withGzipHeader = 16;
    if (inflateInit2(&stream, MAX_WBITS + withGzipHeader) != Z_OK)
      throw std::bad_alloc();
  }
  ~Gzip() override { inflateEnd(&stream); }

  const char *decode(std::string_view &input, std::span<char> &output) override {
    // Tapes and some archivers pad the file with zeros.
    if (isBetweenStreams)
      input.remove_prefix(std::min(input.find_first_not_of('\0'), input.size()));
    if (isBetweenStreams && input.empty())
      return nullptr;
    stream.next_in = reinterpret_cast<const Bytef *>(input.data());
    stream.avail_in = input.size();
    stream.next_out = reinterpret_cast<Bytef *>(output.data());
    stream.avail_out = output.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    input.remove_prefix(input.size() - stream.avail_in);
    output = output.last(stream.avail_out);
    isBetweenStreams = status == Z_STREAM_END;
    if (isBetweenStreams)
      inflateReset(&stream);
    return status >= Z_OK || status == Z_BUF_ERROR ? nullptr
           : stream.msg                            ? stream.msg
                                                   : zError(status);
  }

private:
  z_stream stream{};
};

class Zstd final : public Decompressor::Codec {
public:
  Zstd() {
    if (!stream)
      throw std::bad_alloc();
  }

  const char *decode(std::string_view &input, std::span<char> &output) override {
    if (isBetweenStreams && input.empty())
      return nullptr;
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const std::size_t status = ZSTD_decompressStream(stream.get(), &to, &from);
    input.remove_prefix(from.pos);
    output = output.subspan(to.pos);
    isBetweenStreams = status == 0;
    return ZSTD_isError(status) != 0 ? ZSTD_getErrorName(status) : nullptr;
  }

private:
  std::unique_ptr<ZSTD_DStream, decltype(&ZSTD_freeDStream)> stream{ZSTD_createDStream(),
                                                                    ZSTD_freeDStream};
};

} // namespace
#endif

Decompressor::Decompressor(const Reader &source, const std::string &fileName)
    : source(source), fileName(fileName) {
  while (input.size() < 4 && refill()) {
  }
  const bool isGzip = input.starts_with("\x1F\x8B");
  // A parallel zstd compressor starts its output with a skippable frame.
  const bool isSkippable = input.size() >= 4 && (input[0] & 0xF0) == 0x50 &&
                           std::string_view(input).substr(1, 3) == "\x2A\x4D\x18";
  const bool isZstd = isSkippable || input.starts_with("\x28\xB5\x2F\xFD");
  if (!isGzip && !isZstd)
    return;
#if RPN_HAS_CODECS
  codec = isGzip ? std::unique_ptr<Codec>(std::make_unique<Gzip>()) : std::make_unique<Zstd>();
#else
  throwError(Diag::CannotDecompress, {quote(fileName), "this build has neither zlib nor zstd"});
#endif
}

Decompressor::~Decompressor() = default;

bool Decompressor::refill() {
  constexpr std::size_t portion = 64 << 10;
  input.erase(0, std::exchange(used, 0));
  const std::size_t before = input.size();
  input.resize(before + portion);
  input.resize(before + (hasEnded ? 0 : source({input.data() + before, portion})));
  hasEnded = input.size() == before;
  return !hasEnded;
}

std::size_t Decompressor::read(std::span<char> buffer) {
  if (!codec && used == input.size())
    return hasEnded ? 0 : source(buffer);
  if (!codec) {
    const std::size_t size = input.copy(buffer.data(), buffer.size(), used);
    used += size;
    return size;
  }
  while (true) {
    std::string_view rest = std::string_view(input).substr(used);
    std::span<char> room = buffer;
    if (const char *damage = codec->decode(rest, room))
      throwError(Diag::CannotDecompress, {quote(fileName), damage});
    used = input.size() - rest.size();
    if (room.size() != buffer.size())
      return buffer.size() - room.size();
    if (!rest.empty() || refill())
      continue;
    if (!codec->isBetweenStreams)
      throwError(Diag::CannotDecompress, {quote(fileName), "it is cut short"});
    return 0;
  }
}

} // namespace rpn
