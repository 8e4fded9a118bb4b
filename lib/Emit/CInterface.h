// The C side of an object file or of C output: exported names, prototypes and the header.
#pragma once

#include "IR/Interface.h"

namespace rpn {

/// Decides between `main` and exports. `name`, if not empty, is for the top level. Throws Error for
/// a name that C cannot have.
Interface planInterface(const Module &module, const Source &source, const std::string &name,
                        bool isArray);

/// What C code calls an exported symbol: the same, unless that is the name of a type. Then its
/// first declaration needs a label.
std::string cNameOf(const std::string &symbol);
/// Follows a declaration, and gives it this symbol whatever its name in C.
std::string cLabelFor(const std::string &symbol);

/// "double", "int64_t *".
std::string cTypeOf(Type type);
/// The C declaration of an exported function, without a semicolon. With `plainNames` the parameters
/// are p0, p1, ... and the results r0, r1, ...; otherwise they keep their names where C allows.
std::string cPrototype(const Module &module, const Export &exported, bool plainNames);

/// The same for the array kernel: a count of rows, then a pointer for each parameter and result,
/// with `isStrided` each followed by its stride.
std::string cKernelPrototype(const Module &module, const std::string &name, bool isStrided,
                             bool plainNames);

std::string emitHeader(const Module &module, const Interface &interface);

/// Defines the C types of complex numbers, if a parameter or a result is one.
std::string cComplexTypes(const Module &module);

} // namespace rpn
