#include "Basic/NameTable.h"

#include <algorithm>

namespace rpn {

static std::uint32_t hashOf(std::string_view text) {
  std::uint32_t hash = 2166136261U; // FNV-1a
  for (const char c : text)
    hash = (hash ^ static_cast<unsigned char>(c)) * 16777619U;
  return hash ^ (hash >> 15);
}

NameId NameTable::intern(std::string_view text) {
  if (entries.size() * 2 >= buckets.size())
    grow();
  const std::uint32_t hash = hashOf(text);
  const std::size_t mask = buckets.size() - 1;
  std::size_t bucket = hash & mask;
  for (; buckets[bucket] != NameId::None; bucket = (bucket + 1) & mask)
    if (entries[buckets[bucket]].hash == hash && (*this)[buckets[bucket]] == text)
      return buckets[bucket];
  buckets[bucket] = entries.add({static_cast<std::uint32_t>(characters.size()),
                                 static_cast<std::uint32_t>(text.size()), hash});
  characters += text;
  return buckets[bucket];
}

void NameTable::grow() {
  buckets.assign(std::max<std::size_t>(32, buckets.size() * 2), NameId::None);
  entries.reserve(buckets.size() / 2);
  const std::size_t mask = buckets.size() - 1;
  for (const NameId name : entries.ids()) {
    std::size_t bucket = entries[name].hash & mask;
    while (buckets[bucket] != NameId::None)
      bucket = (bucket + 1) & mask;
    buckets[bucket] = name;
  }
}

} // namespace rpn
