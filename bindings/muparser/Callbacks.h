// How running machine code reaches the host: calling its functions, and loading and storing its
// variables.
//
// No exception can pass through machine code. So the first exception is kept, the formula runs to
// its end without calling the host or storing again, and only then is the exception rethrown.
#pragma once

#include "Text.h"
#include "muParserCallback.h"
#include "rpn/detail/NativeFunction.h"

#include <exception>
#include <forward_list>
#include <utility>

namespace rpn_muparser {

/// How a callback takes its arguments, after any user data: numbers alone, a row and a thread index
/// before them, a pointer to them and their count, or a string before them.
enum class Form { Plain, Bulk, List, String };

Form formOf(const mu::ParserCallback &callback);

class Callbacks {
public:
  struct Site {
    mu::ParserCallback callback;
    int count = 0;
    Callbacks *owner = nullptr;
    string_type string;
  };
  struct Variable {
    /// The variable's address in the current row.
    double *current = nullptr;
    double *first = nullptr;
    Callbacks *owner = nullptr;
  };

  Callbacks() = default;
  Callbacks(const Callbacks &) = delete;
  Callbacks &operator=(const Callbacks &) = delete;

  /// The functions that these three return are valid until clear().
  rpn::detail::NativeFunction bind(const mu::ParserCallback &callback, std::size_t count,
                                   string_type string);
  rpn::detail::NativeFunction bindLoad(double *address);
  rpn::detail::NativeFunction bindStore(double *address);
  void clear() {
    sites.clear();
    variables.clear();
    thrown = nullptr;
  }
  [[nodiscard]] bool areUsed() const { return !sites.empty() || !variables.empty(); }
  void throwIfFailed() {
    if (thrown) [[unlikely]]
      std::rethrow_exception(std::exchange(thrown, nullptr));
  }

  /// The index into each variable's array, which bulk functions also get. 0 outside bulk mode.
  [[nodiscard]] int row() const { return currentRow; }
  void moveTo(int row) {
    currentRow = row;
    for (Variable &variable : variables)
      variable.current = variable.first + row;
  }

  std::exception_ptr thrown;

private:
  int currentRow = 0;
  std::forward_list<Site> sites;
  std::forward_list<Variable> variables;
};

} // namespace rpn_muparser
