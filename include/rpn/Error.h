// How errors and warnings reach the host.
#pragma once

#include "rpn/detail/Export.h"

#include <cstddef>
#include <exception>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace rpn {

struct Diagnostic {
  /// A note adds to the error before it, or tells how a table was read. A warning is about what is
  /// valid but surely not meant.
  enum class Severity { Error, Note, Warning };

  /// Formats this as `file:line:column: warning: message` and the excerpt. `inColor` adds ANSI
  /// colours.
  [[nodiscard]] RPN_EXPORT std::string toString(bool inColor = false) const;

  Severity severity = Severity::Error;
  /// Names the kind of error, such as "IntegerOverflow". Match on this rather than on the message.
  std::string name;
  std::string message;
  std::string file;
  /// The range of the source text that is at fault, as byte offsets into its UTF-8.
  std::size_t begin = 0;
  std::size_t end = 0;
  /// Both count from 1, and columns count characters. They are 0 if there is no location.
  std::size_t line = 0;
  std::size_t column = 0;
  /// The source line and, below it, the caret.
  std::string excerpt;
  /// The index, from 0, of the first row concerned. Only a call over rows, such as map(), sets it.
  std::optional<std::size_t> row;
};

/// The one exception type of the library.
class RPN_EXPORT Error : public std::exception {
public:
  explicit Error(std::vector<Diagnostic> diagnostics);

  /// Never empty; the first is an error.
  [[nodiscard]] std::span<const Diagnostic> diagnostics() const noexcept;
  /// Every diagnostic as `file:line:column: error: message` and its excerpt.
  [[nodiscard]] const char *what() const noexcept override;
  /// The text of what(), with ANSI colours.
  [[nodiscard]] std::string colored() const;

private:
  struct Report;
  std::shared_ptr<const Report> report;
};

} // namespace rpn
