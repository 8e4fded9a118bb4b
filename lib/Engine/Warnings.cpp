#include "Engine/Warnings.h"

#include "Basic/Numbers.h"
#include "Engine/Values.h"
#include "IR/Parts.h"

namespace rpn {

void reportWarnings(const Options &options, std::span<const Diagnostic> warnings) {
  if (warnings.empty() || !heedsWarnings(options))
    return;
  if (options.warnings == Warnings::Error) {
    std::vector<Diagnostic> errors(warnings.begin(), warnings.end());
    for (Diagnostic &error : errors)
      error.severity = Diagnostic::Severity::Error;
    throw Error(std::move(errors));
  }
  for (const Diagnostic &warning : warnings)
    options.onWarning(warning);
}

std::string remedyForRounding(std::string_view name, std::string_view number) {
  const std::string declaration = quote(std::string(name) + ":int");
  const auto value = Value::parse(number);
  return value && value->type() == ValueType::Int ? "declare it as " + declaration
                                                  : "it is too large even for " + declaration;
}

void warnOfRounding(const PreparedProgram &program, std::size_t param, std::int64_t number,
                    std::optional<std::size_t> row) {
  if (!heedsWarnings(program.options()))
    return;
  const auto &[name, type] = program.params[param];
  const std::string digits = std::to_string(number);
  Diagnostic warning = makeDiagnostic(
      program.input->source, wholePorts(program.module.main().params)[param].range,
      Diag::RoundedWholeNumber,
      {quote(name), digits + (row ? " (in row " + std::to_string(*row) + ')' : ""),
       formatWhole(convertValue(number, type).asFloat()), remedyForRounding(name, digits)});
  warning.row = row;
  reportWarnings(program.options(), {&warning, 1});
}

} // namespace rpn
