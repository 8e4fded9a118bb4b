// A table's bytes as chunks of whole records.
#pragma once

#include "Basic/Diagnostics.h"
#include "Table/Decompressor.h"
#include "Table/Records.h"
#include "rpn/Table.h"

namespace rpn {

/// Text of a file as UTF-8, and back.
std::string decode(std::string_view text, Encoding encoding);
std::string encode(std::string_view text, Encoding encoding);

/// A run of whole records, and where it stands in its file.
struct Chunk {
  std::string text;
  std::size_t linesBefore = 0;
  Encoding encoding = Encoding::Utf8;
  std::string fileName;
  /// It is the first below the header of a file, and that is not the table's first.
  bool startsLaterFile = false;

  /// A diagnostic at `part` of the text.
  [[nodiscard]] Diagnostic diagnose(std::string_view part, Diag diag, DiagArgs args = {}) const;
};

class Rereader;

/// UTF-16 becomes UTF-8. Any other bytes stay as they are.
class TextStream {
public:
  TextStream(Rereader &source, const TableOptions &options);

  /// At the end of a file: moves to the start of the next, if there is one.
  bool openNextFile();
  /// The first lines of the file, as many as detection may look at.
  [[nodiscard]] Chunk sample() const;
  /// Takes so many bytes from the start of the sample.
  std::string take(std::size_t bytes);
  /// About `size` bytes, or an empty chunk at the end. Throws Error for an endless record.
  Chunk nextChunk(std::size_t size, const Splitting &splitting);

  /// The output should start with this.
  std::string_view byteOrderMark;
  Encoding encoding = Encoding::Auto;

private:
  void open();
  void fill(std::size_t size);

  Rereader &source;
  const TableOptions &options;
  std::string fileName;
  std::unique_ptr<Decompressor> input;
  std::string undecoded;
  std::string pending;
  std::size_t consumed = 0;
  std::size_t linesBefore = 0;
  bool hasEnded = false;
};

} // namespace rpn
