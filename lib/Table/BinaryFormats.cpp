#include "Table/BinaryFormats.h"

#include "Basic/Diagnostics.h"

#include <array>

namespace rpn {

void refuseBinaryFormat(std::string_view start, const std::string &fileName) {
  struct Format {
    std::string_view magic;
    const char *name;
    const char *remedy = "export it as CSV";
  };
  constexpr const char *unpack = "unpack it, or pipe it in through its decompressor";
  static constexpr auto formats = std::to_array<Format>({
      {"PK\x03\x04", "a workbook (xlsx or ods) or a zip archive",
       "save the sheet as CSV, or unpack the archive"},
      {"\xD0\xCF\x11\xE0", "an Excel workbook (xls)", "save the sheet as CSV"},
      {"PAR1", "a Parquet file"},
      {"ARROW1", "an Arrow or Feather file"},
      {"\x89HDF", "an HDF5 file"},
      {"\x93NUMPY", "a NumPy array"},
      {"SQLite format 3", "an SQLite database"},
      {"%PDF-", "a PDF document"},
      {"BZh", "compressed by bzip2", unpack},
      {"\xFD"
       "7zXZ",
       "compressed by xz", unpack},
  });
  // A CSV header could start with PAR1 too, so an ASCII magic counts only along with control bytes.
  const bool isBinary = std::ranges::any_of(start, [](char c) {
    return static_cast<unsigned char>(c) < ' ' && c != '\t' && !isLineBreak(c);
  });
  for (const auto &[magic, name, remedy] : formats)
    if (start.starts_with(magic) && (isBinary || static_cast<unsigned char>(magic[0]) >= 0x80))
      throwError(Diag::NotATable, {quote(fileName), name, remedy});
}

} // namespace rpn
