#include "Quick/Scalar/ScalarCode.h"

#include "Quick/Scalar/FunctionWriter.h"
#include "Runtime/CodePages.h"

namespace rpn::quick {

ScalarCode::ScalarCode(const Host &host, const EffectTable &effects, const Style &style) {
  assert(host.module.isLowered());
  Unit unit{host, effects, texts};
  const Entries main = writeFunction(unit, FunctionId::Main, style);
  if (!unit.calls.empty()) {
    IndexVector<FunctionId, std::size_t> entries(host.module.functions.size());
    // Writing a function may append to `unit.calls`.
    for (std::size_t i = 0; i < unit.calls.size(); ++i) { // NOLINT(modernize-loop-convert)
      const auto [call, callee] = unit.calls[i];
      if (entries[callee] == 0)
        entries[callee] = writeFunction(unit, callee, style).plain;
      unit.assembler.aim(call, entries[callee]);
    }
  }
  unit.assembler.finish();

  // Drop the unused part of the gap before the top level, but keep codeMargin, and enough bytes
  // that the constants stay aligned.
  const CodeBuffer &code = unit.assembler.code;
  const std::size_t first = main.start - main.start % sizeof(Cell) - codeMargin;
  size = code.size() - first;
  block.emplace(std::string_view(code.data() + first, size));
  plain = main.plain - first;
  counted = main.counted - first;
}

} // namespace rpn::quick
