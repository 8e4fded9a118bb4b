// Divides a large module into parts that compile independently. The division depends on the module
// alone, so the output is the same on any number of cores.
#pragma once

#include "IR/ArrayOrigins.h"
#include "IR/Effects.h"

namespace rpn {

class Partition {
public:
  /// Only the functions that `roots` reach count. Up to `largestWhole` nodes make a single part.
  Partition(const Module &module, std::vector<FunctionId> roots, std::size_t largestWhole);

  [[nodiscard]] std::size_t partCount() const { return shared.size(); }
  [[nodiscard]] unsigned ownerOf(FunctionId id) const { return owners.empty() ? 0 : owners[id]; }
  /// A shared function is defined by its owner alone. Any other is small, and each part that calls
  /// it has a copy to inline.
  [[nodiscard]] bool isShared(FunctionId id) const;
  [[nodiscard]] std::span<const FunctionId> sharedBy(unsigned part) const { return shared[part]; }

  const Module &module;
  const EffectTable effects;
  const ArrayOrigins origins;
  /// The size of all the functions that count.
  std::size_t reachableNodes = 0;

private:
  std::size_t largestCopied;
  IndexVector<FunctionId, unsigned> owners;
  std::vector<std::vector<FunctionId>> shared{1};
};

} // namespace rpn
