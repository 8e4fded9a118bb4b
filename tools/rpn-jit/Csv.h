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
  Tool &tool;
  std::string path;
  CLI::Option *option;
  TableOptions table;
  std::uint64_t threads = 0;
  std::uint64_t headerLine = 0;
};

} // namespace rpn::tools
