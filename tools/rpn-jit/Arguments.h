// The name=value words of the command line. A compiled program's main treats them alike.
#pragma once

#include "rpn/RPN.h"

#include <map>

namespace rpn::tools {

/// Owns the elements of the arrays that it has read.
class Arguments {
public:
  /// One value for each parameter. Throws Failure.
  std::vector<Value> bind(std::span<const Variable> params, std::span<const std::string> words,
                          const Options &options);
  /// For when the parameters are not yet known. Throws Failure.
  std::map<std::string, Value> read(std::span<const std::string> words, const Options &options);

private:
  void add(const std::string &name, const std::string &word, std::optional<ValueType> type,
           const Options &options);
  Value keepArray(std::span<const Value> numbers);

  std::map<std::string, Value> values;
  std::vector<std::shared_ptr<const void>> arrays;
};

/// Reports the warnings that the text gives only once the names in `words` count as the program's,
/// as `total // count` does with count=2.
void warnWithGivenNames(std::string_view text, const Program &program,
                        std::span<const std::string> words, const Options &options);

} // namespace rpn::tools
