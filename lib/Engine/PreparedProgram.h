// What is known of a program once its passes have run. Nothing here changes afterwards.
#pragma once

#include "Engine/Compilation.h"
#include "Engine/Costs.h"
#include "Engine/Input.h"
#include "Runtime/Execution.h"

namespace rpn {

struct PreparedProgram {
  /// `read` is what readModule() gives for the input and `function`. Throws Error.
  PreparedProgram(std::shared_ptr<const Input> shared, Module read, std::string function);
  PreparedProgram(const PreparedProgram &) = delete;
  PreparedProgram &operator=(const PreparedProgram &) = delete;

  [[nodiscard]] const Options &options() const { return host.options; }
  [[nodiscard]] const Effects &mainEffects() const { return effects[FunctionId::Main]; }
  /// The module as readModule() gives it. It is read again rather than kept, to save memory.
  [[nodiscard]] Module reread() const { return readModule(*input, functionName); }
  /// Prepares a module like `module`, but with arrays passed as C passes them.
  [[nodiscard]] Module prepareForC() const;
  [[nodiscard]] Compilation compilation() const {
    return {module, effects, input->source, options(), &host};
  }
  /// Throws Error unless a call has the right numbers of arguments and results.
  void checkCounts(std::size_t argumentCount, std::size_t resultCount) const;

  std::shared_ptr<const Input> input;
  /// If not empty, the top level is a call of this function.
  std::string functionName;
  Module module;
  Host host{input->source, input->options, module};
  EffectTable effects;
  Costs costs;
  std::vector<Variable> params;
  std::vector<Variable> results;
  /// Whether any parameter or result is an array.
  bool hasArrays;
  /// Whether the program spans rows. If so, `module` serves scalar calls, and a call over rows runs
  /// the program's stages instead.
  bool spansRows;
  /// Whether every parameter is a float, and the only result is a real number.
  bool mapsFloatsToNumber = false;

private:
  [[nodiscard]] bool polls(const Module &read) const;
};

} // namespace rpn
