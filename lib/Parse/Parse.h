// From text to verified Indexed RPN.
#pragma once

#include "Basic/Diagnostics.h"
#include "Sema/Surroundings.h"
#include "rpn/Options.h"
#include "rpn/detail/Graph.h"

namespace rpn {

/// Parses `source`. The syntax is chosen by the options, or else by the source's file name, or else
/// by its text. Throws Error.
Module parse(const Source &source, const Options &options, const Surroundings &surroundings = {},
             std::vector<Diagnostic> *warnings = nullptr);

/// Like parse(), but IR text may be lowered, and may hold several modules. Lowered text can leave
/// out checks, so these modules must never run.
std::vector<Module> parseForPasses(const Source &source, const Options &options,
                                   std::vector<Diagnostic> &warnings);

/// The text that stands for a graph in diagnostics: the word of each entry on a line of its own.
std::string listWords(const detail::Graph &graph);
/// Builds the nodes of a graph, whose listWords() must be the text of `source`. Throws Error.
Module readGraph(const detail::Graph &graph, const Source &source, const Options &options);

/// The reader of each syntax. The module is meaningless if `diagnostics` has errors.
Module parseInfix(const Source &source, const Options &options, const Surroundings &surroundings,
                  DiagnosticList &diagnostics);
Module parsePostfix(const Source &source, const Options &options, const Surroundings &surroundings,
                    DiagnosticList &diagnostics);
/// If `surroundings` has a dialect, throws muparser::Mistake instead of reporting a syntax error.
Module parseMuParser(const Source &source, const Options &options, const Surroundings &surroundings,
                     DiagnosticList &diagnostics);
Module readIR(const Source &source, const Options &options, DiagnosticList &diagnostics);
std::vector<Module> readIRForPasses(const Source &source, const Options &options,
                                    DiagnosticList &diagnostics);

} // namespace rpn
