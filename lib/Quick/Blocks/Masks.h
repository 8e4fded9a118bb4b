// Turns the jumps of one function into instructions on the mask of active rows.
//
// A forward jump takes its rows out of the mask and parks them in a block at its target, a
// *landing*, where they rejoin. A loop repeats while any row is active, and instructions are
// skipped while none is.
#pragma once

#include "IR/ControlFlow.h"
#include "Quick/Blocks/InstructionBuilder.h"

#include <map>

namespace rpn::quick {

class Masks {
public:
  /// Construct this before adding any other instruction. A function that `isCalled` may start with
  /// some rows inactive.
  Masks(InstructionBuilder &builder, const Function &function, const ControlFlow &flow,
        std::optional<Place> mask, bool isCalled);

  /// Call this before each node, and once more for the end of the function.
  void enter(NodeId id);
  void branchIfFalse(Block truth, NodeId target);
  void jump(NodeId target);
  /// Translates a Return: parks the active rows at the end of the function.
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

  InstructionBuilder &builder;
  const Function &function;
  const ControlFlow &flow;
  const Block active;
  const bool isCalled;
  NodeId current{};
  std::map<NodeId, Landing> landings;
  std::map<NodeId, std::uint32_t> loopHeaders;
  /// The parking blocks that no landing is using. They hold zeros.
  std::vector<Block> spareBlocks;
};

} // namespace rpn::quick
