// Which declaration each name means at the parser's current place.
#pragma once

#include "IR/Module.h"

namespace rpn {

struct Binding {
  enum class Kind : std::uint8_t { Param, Let, Out, Var };

  NameId name;
  Kind kind;
  Type type;
  /// The Bind or Var node; for a parameter, its position.
  NodeId node;
  FunctionId owner;
  SourceRange range;
};

/// A stack of bindings, with an index from each name to its innermost binding.
class Scopes {
public:
  void enter() { starts.push_back(entries.size()); }
  void leave() {
    for (; entries.size() > starts.back(); entries.pop_back())
      innermost[entries.back().binding.name] = entries.back().shadowed;
    starts.pop_back();
  }

  void declare(const Binding &binding) {
    if (raw(binding.name) >= innermost.size())
      innermost.resize(2 * std::size_t{raw(binding.name)} + 8, EntryId::None);
    innermost[binding.name] = entries.add({binding, innermost[binding.name]});
  }

  /// The innermost binding of `name`, or null. The pointer is valid until the next declaration.
  [[nodiscard]] const Binding *find(NameId name) const {
    if (raw(name) >= innermost.size() || innermost[name] == EntryId::None)
      return nullptr;
    return &entries[innermost[name]].binding;
  }

  /// Every binding that is not shadowed, oldest first.
  [[nodiscard]] std::vector<Binding> visible() const {
    std::vector<Binding> bindings;
    for (const EntryId id : entries.ids())
      if (innermost[entries[id].binding.name] == id)
        bindings.push_back(entries[id].binding);
    return bindings;
  }

private:
  enum class EntryId : std::uint32_t { None = UINT32_MAX };
  struct Entry {
    Binding binding;
    EntryId shadowed;
  };

  IndexVector<EntryId, Entry> entries;
  IndexVector<NameId, EntryId> innermost;
  std::vector<std::size_t> starts;
};

} // namespace rpn
