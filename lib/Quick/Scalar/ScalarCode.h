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
    /// As a C function of doubles that gives its result as one, which must need no context.
    /// Otherwise it is an rpn_entry.
    bool isDirect = false;
    /// It counts the work of its loops and calls, as Runtime/Takeover.h describes. An rpn_entry
    /// then always needs a Execution for its context.
    bool isMetered = false;
    /// For a direct function, if not null: 64 bits from which countedEntry() takes 1, or if it is
    /// metered the work of its nodes. If that makes them negative it calls `onRunOut` instead, with
    /// their address before the doubles.
    void *counter = nullptr;
    std::uintptr_t onRunOut = 0;
    /// A metered direct function calls this if the counter runs out later. Given anything but 0, it
    /// abandons the call, and has `onRunOut` make that in its place.
    std::int64_t (*shouldAbandon)(void *counter) noexcept = nullptr;
  };

  /// The host's module must be lowered. Throws NoExecutableMemory or std::bad_alloc.
  ScalarCode(const Host &host, const EffectTable &effects, const Style &style);

  [[nodiscard]] void *entry() const { return block->data() + plain; }
  [[nodiscard]] void *countedEntry() const { return block->data() + counted; }
  /// All that follows entry(): the top level, the functions that it calls, and their constants.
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
