// Interned names and strings.
#pragma once

#include "Basic/Index.h"

#include <string>
#include <string_view>

namespace rpn {

enum class NameId : std::uint32_t { None = UINT32_MAX };

class NameTable {
public:
  NameId intern(std::string_view text);
  /// The view is valid until the next call of intern(). NameId::None gives the empty string.
  std::string_view operator[](NameId name) const {
    if (name == NameId::None)
      return {};
    const Entry &entry = entries[name];
    return {characters.data() + entry.offset, entry.size};
  }
  [[nodiscard]] IndexRange<NameId> ids() const { return entries.ids(); }

private:
  struct Entry {
    std::uint32_t offset;
    std::uint32_t size;
    std::uint32_t hash;
  };

  void grow();

  std::string characters;
  IndexVector<NameId, Entry> entries;
  /// Open addressing; the size is a power of two and at least twice the number of entries.
  std::vector<NameId> buckets;
};

} // namespace rpn
