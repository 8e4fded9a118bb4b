#include "Table/Spool.h"

namespace rpn {

static void reportNoRoom(const std::string &folder, std::error_code reason) {
  throwError(Diag::NoSpool, {quote(folder), reason.message()});
}

SpoolFile::SpoolFile() : TemporaryFile(reportNoRoom) {}

Cell *Spool::allocate(std::size_t cells) {
  SpoolFile &file = newFile();
  file.extend(cells * sizeof(Cell));
  return file.mapCells();
}

void Spool::evict() {
  for (const auto &file : files)
    file->evict();
}

void Rereader::forget() { start.reset(); }

void Rereader::remember() {
  if (start && !table.rewind)
    copy.emplace().append(std::as_bytes(std::span(*start)));
  forget();
}

void Rereader::rewind() {
  if (copy)
    offset = filesReread = 0;
  else
    table.rewind();
}

std::optional<std::string> Rereader::nextFile() {
  if (offset)
    return filesReread < laterFiles.size() ? std::optional(laterFiles[filesReread++].second)
                                           : std::nullopt;
  std::optional<std::string> name = table.nextFile ? table.nextFile() : std::nullopt;
  if (name && copy)
    laterFiles.emplace_back(bytesRead, *name);
  return name;
}

std::size_t Rereader::read(std::span<char> buffer) {
  if (copy && offset) {
    const std::size_t end =
        filesReread < laterFiles.size() ? laterFiles[filesReread].first : bytesRead;
    const std::size_t count =
        copy->read(buffer.first(std::min(buffer.size(), end - *offset)), *offset);
    *offset += count;
    return count;
  }
  const std::span bytes = buffer.first(source(buffer));
  bytesRead += bytes.size();
  if (start)
    start->append(bytes.data(), bytes.size());
  if (copy)
    copy->append(std::as_bytes(bytes));
  return bytes.size();
}

} // namespace rpn
