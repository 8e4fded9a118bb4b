// Calls between Python's side and librpn that bypass rpnjit.Program: from a program to the host
// functions behind its `extern fn`s, and from SciPy to a program.
#pragma once

#include "Host.h"
#include "rpn/Program.h"

namespace rpn::python {

/// Wraps a Python callable, which the caller must keep alive. The wrapper holds no reference, since
/// librpn may destroy its copies on any thread, without the GIL.
HostFunction callingPython(const FunctionInfo &declared, nb::handle function);

inline constexpr std::size_t mostNativeParams = 8;
/// Wraps a C function of doubles that returns a double; the caller must have checked those types.
/// Throws ValueError if it has more than `mostNativeParams` parameters.
HostFunction callingNative(const FunctionInfo &declared, std::uintptr_t address);

/// The C functions that scipy.integrate.quad calls. `program` points to a Program that has none of
/// Python's callbacks. On an error they give NaN, and keep the error for rethrowPointerError().
double callUnaryIntegrand(double argument, void *program) noexcept;
double callIntegrand(int count, const double *arguments, void *program) noexcept;

/// Rethrows and clears the error of this thread's latest failed call through a pointer or as an
/// integrand. Does nothing if there is none.
void rethrowPointerError();

} // namespace rpn::python
