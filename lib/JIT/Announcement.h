// Tells debuggers and perf about machine code that the JIT has loaded.
#pragma once

#include "rpn/Options.h"

#include <memory>

namespace rpn {

class Announcement {
public:
  /// `object` has one section of text, and in it the symbol `anchor`, which is now at `address`.
  Announcement(std::string object, std::string_view anchor, const void *address,
               const Options &options);
  Announcement(const Announcement &) = delete;
  Announcement &operator=(const Announcement &) = delete;
  ~Announcement();

private:
  struct Entry;

  std::string image;
  std::unique_ptr<Entry> entry;
};

} // namespace rpn
