// Tells debuggers and perf about machine code that the JIT has loaded.
//
// ORC has plugins for both, but neither fits. The one for gdb never withdraws an object, so gdb's
// list would grow without end, and point into freed pages that later programs use. The one for perf
// writes a jitdump, which needs `perf inject` where a map file needs nothing.
#pragma once

#include "rpn/Options.h"

#include <memory>

namespace rpn {

class Announcement {
public:
  /// `object` must have a single text section, which holds the symbol `anchor`. `address` is where
  /// that symbol has been loaded.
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
