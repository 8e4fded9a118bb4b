// Temporary files for what a table must keep from one pass to the next. They have no names, so
// nothing is left behind. Everything here throws Error if there is no room.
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

  /// One of these two must come soon after the start, which is held in memory until then.
  void forget();
  void remember();
  /// Only after the end has been read.
  void rewind();
  /// As in TableOptions.
  std::optional<std::string> nextFile();

  const Reader reader = [this](std::span<char> buffer) { return read(buffer); };

private:
  std::size_t read(std::span<char> buffer);

  const Reader &source;
  const TableOptions &table;
  std::optional<std::string> start{std::in_place};
  std::optional<SpoolFile> copy;
  /// In the copy, once that is what is read.
  std::optional<std::size_t> offset;
  /// The files after the first: where each starts among all the bytes, and its name.
  std::vector<std::pair<std::size_t, std::string>> laterFiles;
  std::size_t bytesRead = 0;
  /// How many of those files the reading of the copy has come to.
  std::size_t filesReread = 0;
};

} // namespace rpn
