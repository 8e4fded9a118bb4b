// The stack of a postfix program, which exists only while the program is read.
#pragma once

#include "Sema/Sema.h"

namespace rpn {

/// A stack of operands that can be marked at the start of an arm or a loop, and later rewound to
/// the mark. Only the entries that the construct pops are saved, so a deep stack costs nothing.
class PostfixStack {
public:
  /// A copy of the entries from `floor` up. The entries below are unchanged since the mark.
  struct Snapshot {
    std::size_t floor = 0;
    std::vector<Operand> top;

    [[nodiscard]] std::size_t depth() const { return floor + top.size(); }
  };

  [[nodiscard]] std::size_t depth() const { return entries.size(); }
  [[nodiscard]] std::span<const Operand> top(std::size_t count) const {
    return std::span(entries).last(count);
  }

  void push(const Operand &value) { entries.push_back(value); }
  void drop(std::size_t count) {
    for (; count != 0; --count, entries.pop_back()) {
      if (!marks.empty() && marks.back().floor == entries.size()) {
        --marks.back().floor;
        marks.back().popped.push_back(entries.back());
      }
    }
  }
  Operand pop() {
    const Operand value = entries.back();
    drop(1);
    return value;
  }

  void mark() { marks.push_back({depth(), {}}); }
  void unmark() { marks.pop_back(); }
  /// The least depth since the innermost mark.
  [[nodiscard]] std::size_t floor() const { return marks.back().floor; }
  [[nodiscard]] Snapshot snapshot() const {
    const auto changed = top(depth() - floor());
    return {floor(), {changed.begin(), changed.end()}};
  }
  /// Puts the stack back as it was at the innermost mark, which keeps its floor.
  void rewind() {
    entries.resize(floor());
    entries.insert(entries.end(), marks.back().popped.rbegin(), marks.back().popped.rend());
  }
  /// The entry at `position`, counted from the bottom, when `snapshot` was taken. Call after
  /// rewind(), since an entry below the snapshot's floor is read from the stack itself.
  [[nodiscard]] const Operand &at(const Snapshot &snapshot, std::size_t position) const {
    return position < snapshot.floor ? entries[position] : snapshot.top[position - snapshot.floor];
  }

private:
  struct Mark {
    std::size_t floor;
    std::vector<Operand> popped;
  };

  std::vector<Operand> entries;
  std::vector<Mark> marks;
};

} // namespace rpn
