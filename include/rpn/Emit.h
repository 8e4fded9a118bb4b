// Ahead-of-time compilation, and the other forms in which a program can be written out.
#pragma once

#include "rpn/Options.h"

#include <string>
#include <string_view>

namespace rpn {

enum class Output {
  /// A position-independent object file, which needs nothing but the C library and -lm.
  Object,
  Assembly,
  LLVM,
  C,
  /// The C declarations of what Object, Assembly and C export.
  Header,
  /// Indexed RPN before any transform, as Syntax::IR reads it.
  IR,
  Postfix,
  /// A graph for Graphviz.
  Dot,
};

struct EmitOptions {
  Output output = Output::Object;
  /// Exports the top level under this name, and each function under its own. Without a name the top
  /// level becomes `main`, unless the text holds only definitions.
  std::string name{};
  /// "x86_64", "aarch64" or a triple. By default, this machine's.
  std::string target{};
  /// A CPU that LLVM knows, or "native". By default, the target's baseline.
  std::string cpu{};
  /// Exports the top level as an array kernel, which runs the program once for each row. Its
  /// functions are called `name` and `name_strided`.
  bool array = false;
};

/// Compiles `text` and returns the bytes of the output. Each `extern fn` is left for the linker to
/// resolve. Throws rpn::Error.
RPN_EXPORT std::string emit(std::string_view text, const EmitOptions &what,
                            const Options &options = {});

} // namespace rpn
