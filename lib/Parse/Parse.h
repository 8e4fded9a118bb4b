// From text to verified Indexed RPN.
#pragma once

#include "Basic/Diagnostics.h"
#include "Sema/Surroundings.h"
#include "rpn/Options.h"

namespace rpn {

/// Reads `source` in the spelling that the options, its name or its text call for. Throws Error.
Module parse(const Source &source, const Options &options, const Surroundings &surroundings = {},
             std::vector<Diagnostic> *warnings = nullptr);

/// As parse(), but IR text may be lowered, and may hold several modules. Lowered text can leave out
/// checks, so these modules must never run.
std::vector<Module> parseForPasses(const Source &source, const Options &options,
                                   std::vector<Diagnostic> &warnings);

/// One reader for each spelling. The module is meaningless if `diagnostics` has errors.
Module parseInfix(const Source &source, const Options &options, const Surroundings &surroundings,
                  DiagnosticList &diagnostics);
Module parsePostfix(const Source &source, const Options &options, const Surroundings &surroundings,
                    DiagnosticList &diagnostics);
/// With a dialect in the surroundings, throws muparser::Mistake.
Module parseMuParser(const Source &source, const Options &options, const Surroundings &surroundings,
                     DiagnosticList &diagnostics);
Module readIR(const Source &source, const Options &options, DiagnosticList &diagnostics);
std::vector<Module> readIRForPasses(const Source &source, const Options &options,
                                    DiagnosticList &diagnostics);

} // namespace rpn
