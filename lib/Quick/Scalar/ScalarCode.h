// The quick tier for scalar calls: machine code for any program, in time linear in its size.
#pragma once

#include "IR/Effects.h"
#include "Quick/Scalar/CodeBlock.h"
#include "Runtime/Execution.h"

#include <forward_list>

namespace rpn::quick {

class ScalarCode {
public:
  /// How the top level is called.
  struct Style {
    /// Whether the top level is a C function that takes doubles and gives a double, rather than an
    /// rpn_entry. A direct function must need no context.
    bool isDirect = false;
    /// Whether the code counts the work of its loops and calls, as Runtime/Takeover.h describes. A
    /// metered rpn_entry always needs an Execution as its context.
    bool isMetered = false;
    /// An optional 64-bit counter for a direct function. countedEntry() subtracts 1 from it or, if
    /// the code is metered, the number of the top level's nodes. If the counter is then negative,
    /// the code tail-calls `onRunOut` instead of running, with `counter` followed by the doubles.
    void *counter = nullptr;
    std::uintptr_t onRunOut = 0;
    /// A metered direct function calls this if the counter runs out in the middle of a call. If the
    /// result is not 0, the function abandons the call and tail-calls `onRunOut` to make it again.
    std::int64_t (*shouldAbandon)(void *counter) noexcept = nullptr;
  };

  /// The host's module must be lowered. Throws NoExecutableMemory or std::bad_alloc.
  ScalarCode(const Host &host, const EffectTable &effects, const Style &style);

  [[nodiscard]] void *entry() const { return block->data() + plain; }
  [[nodiscard]] void *countedEntry() const { return block->data() + counted; }
  /// The bytes from entry() on: the top level, the functions that it calls, and their constants.
  [[nodiscard]] std::string_view bytesFromEntry() const {
    return {block->data() + plain, size - plain};
  }

private:
  std::forward_list<std::string> texts;
  std::optional<CodeBlock> block;
  std::size_t size = 0;
  std::size_t plain = 0;
  std::size_t counted = 0;
};

} // namespace rpn::quick
