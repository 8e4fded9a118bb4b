// Calls across the border that do not go through Program: from a program to the functions for its
// `extern fn`, and from SciPy to a program.
#pragma once

#include "Host.h"
#include "rpn/Program.h"

namespace rpn::python {

/// `function` is borrowed, since librpn may drop its copies on any thread.
HostFunction callingPython(const FunctionInfo &declared, nb::handle function);

inline constexpr std::size_t mostNativeParams = 8;
/// For a C function that takes a few doubles and gives one. Throws ValueError for any other.
HostFunction callingNative(const FunctionInfo &declared, std::uintptr_t address);

/// What scipy.integrate.quad calls. `program` is a Program that has none of Python's callbacks.
/// After an error these give NaN.
double callUnaryIntegrand(double argument, void *program) noexcept;
double callIntegrand(int count, const double *arguments, void *program) noexcept;

/// Throws what stopped this thread's latest failed call through a pointer or as an integrand, and
/// forgets it.
void rethrowPointerError();

} // namespace rpn::python
