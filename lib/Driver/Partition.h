// Divides a large module into parts that compile independently. The division depends on the module
// alone, so the output is the same on any number of cores.
#pragma once

#include "IR/ArrayOrigins.h"
#include "IR/Effects.h"

namespace rpn {

class Partition {
public:
  /// Only the functions that `roots` reach count. If they have at most `largestWhole` nodes in all,
  /// there is a single part. Otherwise they fill one part after another, in the module's order.
  Partition(const Module &module, std::vector<FunctionId> roots, std::size_t largestWhole);

  [[nodiscard]] std::size_t partCount() const { return shared.size(); }
  [[nodiscard]] unsigned ownerOf(FunctionId id) const { return owners.empty() ? 0 : owners[id]; }
  /// A shared function is defined only in the part that owns it. If there are several parts, any
  /// other function is small, and each part that calls it has a copy to inline.
  [[nodiscard]] bool isShared(FunctionId id) const;
  [[nodiscard]] std::span<const FunctionId> sharedBy(unsigned part) const { return shared[part]; }

  const Module &module;
  const EffectTable effects;
  const ArrayOrigins origins;
  /// The number of nodes in the functions that `roots` reach.
  std::size_t reachableNodes = 0;

private:
  std::size_t largestCopied;
  IndexVector<FunctionId, unsigned> owners;
  std::vector<std::vector<FunctionId>> shared{1};
};

} // namespace rpn
