// The jumps of one function, as steps on the block of active rows.
//
// A forward jump takes its rows out of the mask and parks them at its target, where they rejoin. A
// loop goes round while any row is active, and steps are skipped while none is.
#pragma once

#include "IR/ControlFlow.h"
#include "Quick/Blocks/StepBuilder.h"

#include <map>

namespace rpn::quick {

class Masks {
public:
  /// Must come before any other step. A function that `isCalled` may start with some rows inactive.
  Masks(StepBuilder &builder, const Function &function, const ControlFlow &flow,
        std::optional<Place> mask, bool isCalled);

  /// Before each node, and once more for the end of the function.
  void enter(NodeId id);
  void branchIfFalse(Block truth, NodeId target);
  void jump(NodeId target);
  /// For a Return.
  void leave();

  /// Changes only the active rows.
  void store(Block variable, Block value);
  Block amongActive(Block truth);

private:
  struct Landing {
    Block parked;
    std::uint32_t label;
  };

  [[nodiscard]] std::size_t countParkingBlocks() const;
  [[nodiscard]] bool mayHaveParkedRows() const;
  void park(Block rows, NodeId target);
  void skipIfIdle();

  StepBuilder &builder;
  const Function &function;
  const ControlFlow &flow;
  const Block active;
  const bool isCalled;
  NodeId current{};
  std::map<NodeId, Landing> landings;
  std::map<NodeId, std::uint32_t> loopHeaders;
  /// These hold zeros whenever no landing has them.
  std::vector<Block> spareBlocks;
};

} // namespace rpn::quick
