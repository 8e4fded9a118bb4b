// libedit, loaded only for a terminal. With the three libraries that it needs, it would add a fifth
// to the time of every short run.
#pragma once

#include "Platform/SharedLibrary.h"

#include <histedit.h>

namespace rpn::tools {

/// The functions are null unless the library is loaded.
struct Libedit {
  const SharedLibrary library{RPN_LIBEDIT_SONAME};

#define RPN_FUNCTION(Name)                                                                         \
  decltype(&::Name) const Name = reinterpret_cast<decltype(&::Name)>(library.find(#Name))
  RPN_FUNCTION(el_init);
  RPN_FUNCTION(el_end);
  RPN_FUNCTION(el_get);
  RPN_FUNCTION(el_set);
  RPN_FUNCTION(el_source);
  RPN_FUNCTION(el_gets);
  RPN_FUNCTION(el_line);
  RPN_FUNCTION(el_insertstr);
  RPN_FUNCTION(history_init);
  RPN_FUNCTION(history_end);
  RPN_FUNCTION(history);
#undef RPN_FUNCTION
};

inline const Libedit &libedit() {
  static const Libedit loaded;
  return loaded;
}

} // namespace rpn::tools
