#include "Table/TextStream.h"

#include "Basic/Unicode.h"
#include "Table/BinaryFormats.h"
#include "Table/Spool.h"

namespace rpn {

static constexpr std::size_t sampleSize = 256 << 10;
static constexpr std::size_t longestRecord = 8 << 20;

/// Where Windows-1252 differs from Latin-1: the bytes 0x80 to 0x9F.
static constexpr std::u32string_view windowsExtras =
    U"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";

Diagnostic Chunk::diagnose(std::string_view part, Diag diag, DiagArgs args) const {
  auto sizeOf = [&](std::string_view bytes) {
    return static_cast<std::uint32_t>(decode(bytes, encoding).size());
  };
  const std::uint32_t begin = sizeOf({text.data(), part.begin()});
  Diagnostic diagnostic = makeDiagnostic(Source(fileName, decode(text, encoding)),
                                         {begin, begin + sizeOf(part)}, diag, args);
  diagnostic.line += linesBefore;
  diagnostic.begin = diagnostic.end = 0;
  return diagnostic;
}

static bool isUtf8(std::string_view text) {
  for (; !text.empty(); text.remove_prefix(firstCharacter(text).size))
    if (firstCharacter(text).code == Character::invalid)
      return false;
  return true;
}

static Encoding detectWideEncoding(std::string_view start) {
  if (const auto order = utf16ByteOrder(start))
    return order == ByteOrder::Little ? Encoding::Utf16LE : Encoding::Utf16BE;
  if (start.size() >= 4 && (start[0] == '\0') != (start[1] == '\0'))
    return start[1] == '\0' ? Encoding::Utf16LE : Encoding::Utf16BE;
  return start.starts_with(utf8ByteOrderMark) ? Encoding::Utf8 : Encoding::Auto;
}

TextStream::TextStream(Rereader &source, const TableOptions &options)
    : source(source), options(options), fileName(options.fileName) {
  open();
}

bool TextStream::openNextFile() {
  std::optional<std::string> name = source.nextFile();
  if (!name)
    return false;
  fileName = std::move(*name);
  pending.clear();
  undecoded.clear();
  consumed = linesBefore = 0;
  hasEnded = false;
  encoding = Encoding::Auto;
  open();
  return true;
}

void TextStream::open() {
  input = std::make_unique<Decompressor>(source.reader, fileName);
  fill(sampleSize);
  refuseBinaryFormat(std::string_view(pending).substr(0, 4096), fileName);
  encoding = options.encoding == Encoding::Auto ? detectWideEncoding(pending) : options.encoding;
  const bool isWide = encoding == Encoding::Utf16LE || encoding == Encoding::Utf16BE;
  if (isWide) {
    undecoded = std::exchange(pending, {});
    hasEnded = false;
  }
  fill(sampleSize);
  if (pending.starts_with(utf8ByteOrderMark)) {
    consumed = utf8ByteOrderMark.size();
    byteOrderMark = isWide ? "" : utf8ByteOrderMark;
  }
  const Chunk start = sample();
  if (encoding == Encoding::Auto)
    encoding = isUtf8(start.text) ? Encoding::Utf8 : Encoding::Windows1252;
  if (start.text.find('\0') != std::string::npos)
    throwError(Diag::NotATable,
               {quote(fileName), "not text, for it holds a NUL byte", "export it as CSV"});
}

void TextStream::fill(std::size_t size) {
  constexpr std::size_t portion = 128 << 10;
  if (pending.size() - consumed >= size)
    return;
  pending.erase(0, std::exchange(consumed, 0));
  const bool isWide = encoding == Encoding::Utf16LE || encoding == Encoding::Utf16BE;
  std::string &bytes = isWide ? undecoded : pending;
  while (!hasEnded && pending.size() < size) {
    const std::size_t before = bytes.size();
    bytes.resize(before + portion);
    bytes.resize(before + input->read({bytes.data() + before, portion}));
    hasEnded = bytes.size() == before;
    if (!isWide)
      continue;
    bytes.erase(0, appendUtf16(pending, bytes,
                               encoding == Encoding::Utf16LE ? ByteOrder::Little : ByteOrder::Big));
    if (hasEnded && !bytes.empty())
      appendUtf8(pending, 0xFFFD);
  }
}

Chunk TextStream::sample() const {
  // Cut at a fixed size, so that the sample does not depend on how many bytes each read returned.
  std::string_view text = std::string_view(pending).substr(consumed);
  if (pending.size() >= sampleSize) {
    text = text.substr(0, sampleSize - consumed);
    if (const std::size_t lastBreak = text.find_last_of("\r\n");
        lastBreak != std::string_view::npos)
      text = text.substr(0, lastBreak + 1);
  }
  return {std::string(text), 0, encoding, fileName};
}

std::string TextStream::take(std::size_t bytes) {
  std::string text = pending.substr(consumed, bytes);
  consumed += bytes;
  linesBefore += countLines(text);
  return text;
}

/// The size of the complete records at the start of `text`. A CR at the very end may be half of a
/// CRLF, so it does not complete one.
static std::size_t wholeRecords(std::string_view text, const Splitting &splitting) {
  text.remove_suffix(text.ends_with('\r') ? 1 : 0);
  if (!splitting.hasQuotes || text.find('"') == std::string_view::npos)
    return text.find_last_of("\r\n") + 1;
  RecordReader reader(text, splitting);
  std::size_t size = 0;
  for (Record record; reader.next(record) && !record.ending.empty();)
    size += record.text.size() + record.ending.size();
  return size;
}

Chunk TextStream::nextChunk(std::size_t size, const Splitting &splitting) {
  for (;; size *= 2) {
    fill(size);
    const std::string_view text = std::string_view(pending).substr(consumed, size);
    const std::size_t whole = text.size() < size ? text.size() : wholeRecords(text, splitting);
    const std::size_t firstLine = linesBefore;
    if (whole != 0 || text.empty())
      return {take(whole), firstLine, encoding, fileName};
    if (size >= longestRecord) {
      const Chunk start{std::string(text.substr(0, 200)), firstLine, encoding, fileName};
      throw Error({start.diagnose(std::string_view(start.text).substr(0, 1), Diag::RecordTooLong,
                                  {longestRecord >> 20})});
    }
  }
}

std::string decode(std::string_view text, Encoding encoding) {
  if (encoding != Encoding::Windows1252)
    return std::string(text);
  std::string decoded;
  for (const char c : text) {
    const char32_t byte = static_cast<unsigned char>(c);
    appendUtf8(decoded, byte - 0x80 < windowsExtras.size() ? windowsExtras[byte - 0x80] : byte);
  }
  return decoded;
}

std::string encode(std::string_view text, Encoding encoding) {
  if (encoding != Encoding::Windows1252)
    return std::string(text);
  std::string encoded;
  for (; !text.empty(); text.remove_prefix(firstCharacter(text).size)) {
    const char32_t code = firstCharacter(text).code;
    const std::size_t extra = windowsExtras.find(code);
    encoded += static_cast<char>(extra != std::u32string_view::npos ? 0x80 + extra
                                 : code < 0x100                     ? code
                                                                    : '?');
  }
  return encoded;
}

} // namespace rpn
