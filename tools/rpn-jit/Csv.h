// rpn-jit --csv.
#pragma once

#include "common/Tool.h"

namespace rpn::tools {

class CsvMode {
public:
  /// Adds the options.
  explicit CsvMode(Tool &tool);

  [[nodiscard]] bool isRequested() const { return option->count() != 0; }
  /// `words` are the name=value arguments.
  void run(std::string_view program, std::span<const std::string> words, OutputFile &output);

private:
  void checkPaths(const OutputFile &output) const;

  Tool &tool;
  std::vector<std::string> paths;
  CLI::Option *option;
  TableOptions table;
  std::vector<std::string> reductionNames;
  std::uint64_t threads = 0;
  std::uint64_t headerLine = 0;
};

} // namespace rpn::tools
