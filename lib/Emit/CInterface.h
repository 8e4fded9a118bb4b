// The C side of an object file or of C output: exported names, prototypes and the header.
#pragma once

#include "IR/Interface.h"

namespace rpn {

/// Decides whether the output has a `main` or exports functions. `name`, if not empty, is the
/// symbol of the top level. Throws Error for a name that C does not allow.
Interface planInterface(const Module &module, const Source &source, const std::string &name,
                        bool isArray);

/// The C identifier of an exported symbol: the symbol itself, unless a standard header declares
/// that name. Then the identifier has a prefix, and its first declaration needs cLabelFor().
std::string cNameOf(const std::string &symbol);
/// The asm label that follows a declaration and binds it to `symbol`, whatever its name in C.
std::string cLabelFor(const std::string &symbol);

/// The C type, ready for a name to be appended: "double ", "int64_t *".
std::string cTypeOf(Type type);
/// The C declaration of an exported function, without a semicolon. With `plainNames` the parameters
/// are p0, p1, ... and the results r0, r1, ...; otherwise they keep their names where C allows.
std::string cPrototype(const Module &module, const Export &exported, bool plainNames);

/// The declaration of the array kernel: a count of rows, then a pointer for each parameter and
/// result. An array's pointer is followed by its length, and with `isStrided` any other by its
/// stride.
std::string cKernelPrototype(const Module &module, const std::string &name, bool isStrided,
                             bool plainNames);

std::string emitHeader(const Module &module, const Interface &interface);

/// Defines the C types of complex numbers, if a parameter or a result is one.
std::string cComplexTypes(const Module &module);

} // namespace rpn
