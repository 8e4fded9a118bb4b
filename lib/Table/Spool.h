// Temporary files for what a table must keep from one pass to the next. They have no names, so
// nothing is left behind. Everything here throws Error if there is no room.
#pragma once

#include "Array/Call.h"
#include "rpn/Table.h"

namespace rpn {

class SpoolFile {
public:
  SpoolFile();
  SpoolFile(const SpoolFile &) = delete;
  SpoolFile &operator=(const SpoolFile &) = delete;
  ~SpoolFile();

  void append(std::span<const std::byte> bytes);
  /// Claims the room now, since a write to a mapping could not report a full disk.
  void extend(std::size_t bytes);
  /// Gives how many it has read, 0 at the end.
  std::size_t read(std::span<char> buffer, std::size_t offset) const;
  /// Once it has its size. Null if it is empty.
  Cell *map();
  /// Frees the memory behind the mapping, which stays valid.
  void evict() const;

private:
  int descriptor;
  std::size_t size = 0;
  void *mapping = nullptr;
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
