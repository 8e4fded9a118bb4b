#pragma once

namespace rpn::detail {

/// A function of the host that machine code calls directly, in a few instructions. Nothing may be
/// thrown out of it.
struct NativeFunction {
  double (*call)(const void *data, const double *arguments) = nullptr;
  const void *data = nullptr;
  /// If set, `data` points to a pointer to a double, and `call` only returns that double. Machine
  /// code then loads the double instead of calling.
  bool isLoad = false;
};

} // namespace rpn::detail
