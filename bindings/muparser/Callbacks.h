// Calls of the host's functions from machine code.
//
// No exception can pass through that code. So the first one is kept, the formula runs to its end
// without calling the host again, and only then is it thrown on.
#pragma once

#include "muParserCallback.h"
#include "rpn/detail/NativeFunction.h"

#include <exception>
#include <forward_list>
#include <utility>

namespace mu::detail {

struct CallbackAccess {
  static Form formOf(const ParserCallback &callback) { return callback.form; }
  static bool hasUserData(const ParserCallback &callback) { return callback.hasUserData; }
};

class Callbacks {
public:
  struct Site {
    ParserCallback callback;
    int count = 0;
    Callbacks *owner = nullptr;
  };

  Callbacks() = default;
  Callbacks(const Callbacks &) = delete;
  Callbacks &operator=(const Callbacks &) = delete;

  /// The result is valid until clear().
  rpn::detail::NativeFunction bind(const ParserCallback &callback, std::size_t count);
  void clear() {
    sites.clear();
    thrown = nullptr;
  }
  [[nodiscard]] bool areUsed() const { return !sites.empty(); }
  void throwIfFailed() {
    if (thrown) [[unlikely]]
      std::rethrow_exception(std::exchange(thrown, nullptr));
  }

  /// What a bulk function gets as its first argument.
  int row = 0;
  std::exception_ptr thrown;

private:
  std::forward_list<Site> sites;
};

} // namespace mu::detail
