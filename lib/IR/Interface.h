// What compiled code offers to the code that it is linked with.
#pragma once

#include "IR/Parts.h"
#include "rpn/Options.h"

namespace rpn {

struct Export {
  std::string name;
  FunctionId function;
};

struct Interface {
  /// The top level becomes `main`, and nothing is exported.
  bool hasMain = false;
  std::vector<Export> exports;
  /// If not empty, the top level is exported as an array kernel under this name.
  std::string kernelName;

  [[nodiscard]] std::vector<FunctionId> roots() const {
    std::vector<FunctionId> functions(hasMain || !kernelName.empty() ? 1 : 0, FunctionId::Main);
    for (const Export &each : exports)
      functions.push_back(each.function);
    return functions;
  }
};

/// Encodes the treatment of warnings as the int that rpn_main takes.
inline int numberForMain(Warnings warnings) {
  switch (warnings) {
  case Warnings::Report: return 0;
  case Warnings::Error: return 1;
  case Warnings::Off: break;
  }
  return 2;
}

/// The columns of a kernel: the parameters, and then the results.
inline std::vector<Port> columnsOf(const Function &main) {
  std::vector<Port> columns = main.params;
  columns.insert(columns.end(), main.results.begin(), main.results.end());
  return columns;
}

/// The type's letter in Types.def. An array has its element's letter in upper case.
constexpr char letterForMain(Type type) {
  return isArray(type) ? static_cast<char>(infoOf(elementOf(type)).letter - 'a' + 'A')
                       : infoOf(type).letter;
}

/// Describes parameters or results in the form that rpn_main in Runtime/Main.c takes.
inline std::string listForMain(const Module &module, std::span<const Port> ports) {
  std::string list;
  for (const Port &port : wholePorts(ports))
    list += letterForMain(port.type) + std::string(module.names[port.name]) + '\n';
  return list;
}

} // namespace rpn
