// Temporary files for what a program that spans rows must keep of a table: its numbers, and perhaps
// its text. The files have no names, so nothing is left behind. Everything here throws Error if
// there is no room.
#pragma once

#include "Array/Call.h"
#include "Platform/TemporaryFile.h"
#include "rpn/Table.h"

namespace rpn {

struct SpoolFile : TemporaryFile {
  SpoolFile();

  Cell *mapCells() { return static_cast<Cell *>(map()); }
};

class Spool final : public ColumnStore {
public:
  SpoolFile &newFile() { return *files.emplace_back(std::make_unique<SpoolFile>()); }
  Cell *allocate(std::size_t cells) override;
  void evict() override;

private:
  std::vector<std::unique_ptr<SpoolFile>> files;
};

/// Lets a table be read again: by TableOptions::rewind, or else from a copy.
class Rereader {
public:
  using Reader = std::function<std::size_t(std::span<char>)>;

  Rereader(const Reader &source, const TableOptions &table) : source(source), table(table) {}
  Rereader(const Rereader &) = delete;
  Rereader &operator=(const Rereader &) = delete;

  /// What has been read is held in memory until one of these is called, so call one early. forget()
  /// says that the table will be read only once, and remember() that it may be read again.
  void forget();
  void remember();
  /// Starts again from the first file. The input must have been read to its end.
  void rewind();
  /// Like TableOptions::nextFile, but also works while the copy is being read.
  std::optional<std::string> nextFile();

  const Reader reader = [this](std::span<char> buffer) { return read(buffer); };

private:
  std::size_t read(std::span<char> buffer);

  const Reader &source;
  const TableOptions &table;
  std::optional<std::string> start{std::in_place};
  std::optional<SpoolFile> copy;
  /// The read position in `copy`. Set only after rewind().
  std::optional<std::size_t> offset;
  /// The files after the first: where each starts among all the bytes, and its name.
  std::vector<std::pair<std::size_t, std::string>> laterFiles;
  std::size_t bytesRead = 0;
  /// How many of `laterFiles` have been started while reading the copy.
  std::size_t filesReread = 0;
};

} // namespace rpn
