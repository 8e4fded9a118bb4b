// Cuts a table's bytes into chunks of whole records, after decompressing them.
#pragma once

#include "Basic/Diagnostics.h"
#include "Table/Decompressor.h"
#include "Table/Records.h"
#include "rpn/Table.h"

namespace rpn {

/// Convert a chunk's text to UTF-8, and back. Only Windows-1252 needs this, since TextStream has
/// already converted UTF-16. encode() writes '?' for a character that the encoding lacks.
std::string decode(std::string_view text, Encoding encoding);
std::string encode(std::string_view text, Encoding encoding);

/// Consecutive whole records, and their position in their file.
struct Chunk {
  std::string text;
  std::size_t linesBefore = 0;
  Encoding encoding = Encoding::Utf8;
  std::string fileName;
  /// This is the first chunk of the table's second or a later file.
  bool startsLaterFile = false;

  /// A diagnostic at `part` of the text.
  [[nodiscard]] Diagnostic diagnose(std::string_view part, Diag diag, DiagArgs args = {}) const;
};

class Rereader;

/// Reads the files of a table in turn. UTF-16 becomes UTF-8, and any other bytes stay as they are.
class TextStream {
public:
  TextStream(Rereader &source, const TableOptions &options);

  /// Moves from the end of a file to the start of the next. Returns false if there is none.
  bool openNextFile();
  /// The first lines of the file, as many as detection may look at.
  [[nodiscard]] Chunk sample() const;
  /// Consumes and returns the next `bytes` bytes, which must already be buffered, as the sample is.
  std::string take(std::size_t bytes);
  /// Returns a chunk of about `size` bytes, or an empty chunk at the end of the file. Throws Error
  /// if a record is too long.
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
