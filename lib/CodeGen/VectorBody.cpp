#include "CodeGen/VectorBody.h"

#include "CodeGen/Arithmetic.h"
#include "IR/ControlFlow.h"
#include "Runtime/Runtime.h"

namespace rpn {

/// Code that costs less than this runs under an empty mask rather than behind a branch.
static constexpr std::uint32_t worthSkipping = 32;

void VectorBody::survey() {
  costBefore.add(0);
  for (const NodeId id : function.nodes.ids()) {
    const Node &node = function.nodes[id];
    const bool isCostly = closesLoop(node, id) || node.op == Op::Call || usesLibrary(node.op);
    costBefore.add(costBefore.back() + (isCostly ? worthSkipping : 1));
    if (closesLoop(node, id))
      loops[node.target()] = {nullptr, id};
  }
}

void VectorBody::emit() {
  survey();
  if (function.results.size() == 1)
    resultVariable = allocateZeroed(builder, typeOf(function.resultType()));
  for (const NodeId id : function.nodes.ids()) {
    const bool maskChanged =
        id != NodeId{} && (function.nodes[id - 1].isJump() || landings.contains(id));
    if (loopsEnd && *loopsEnd < id)
      loopsEnd.reset();
    land(id);
    if (maskChanged)
      skipIfIdle(id);
    if (const auto loop = loops.find(id); loop != loops.end()) {
      startMasking();
      loopsEnd = std::max(loopsEnd.value_or(id), loop->second.second);
      loop->second.first = newBlock(builder, "loop");
      builder.CreateBr(loop->second.first);
      builder.SetInsertPoint(loop->second.first);
    }
    emitNode(id);
  }
  land(function.nodes.nextId());
  if (resultVariable)
    builder.CreateRet(builder.CreateLoad(typeOf(function.resultType()), resultVariable));
  else
    builder.CreateRetVoid();
}

// Between blocks a mask is a vector of ints, all ones or zero. Without AVX-512 LLVM would pack and
// unpack a vector of i1 at each edge.

llvm::Value *VectorBody::newMaskVariable() {
  return allocateZeroed(builder, unit.maskType(lanes()));
}

llvm::Value *VectorBody::loadMask(llvm::Value *variable) {
  llvm::Value *mask = builder.CreateLoad(unit.maskType(lanes()), variable);
  return builder.CreateICmpSLT(mask, llvm::Constant::getNullValue(mask->getType()));
}

void VectorBody::storeMask(llvm::Value *lanes, llvm::Value *variable) {
  builder.CreateStore(builder.CreateSExt(lanes, unit.maskType(this->lanes())), variable);
}

llvm::Value *VectorBody::activeLanes() { return isMasking ? loadMask(maskVariable) : state.mask; }

llvm::Value *VectorBody::among(llvm::Value *lanes) {
  llvm::Value *active = activeLanes();
  return active ? builder.CreateAnd(lanes, active) : lanes;
}

void VectorBody::startMasking() {
  if (isMasking)
    return;
  maskVariable = maskVariable ? maskVariable : newMaskVariable();
  storeMask(state.mask ? state.mask : unit.allLanes(lanes()), maskVariable);
  isMasking = true;
}

void VectorBody::park(llvm::Value *lanes, NodeId target) {
  Landing &landing = landings[target];
  landing.parked = landing.parked ? landing.parked : newMaskVariable();
  llvm::Type *type = unit.maskType(this->lanes());
  llvm::Value *active = builder.CreateLoad(type, maskVariable);
  llvm::Value *leaving =
      lanes ? builder.CreateAnd(active, builder.CreateSExt(lanes, type)) : active;
  builder.CreateStore(builder.CreateOr(builder.CreateLoad(type, landing.parked), leaving),
                      landing.parked);
  builder.CreateStore(builder.CreateXor(active, leaving), maskVariable);
}

void VectorBody::land(NodeId id) {
  if (const auto arrived = landings.extract(id)) {
    const Landing &landing = arrived.mapped();
    if (landing.block) {
      builder.CreateBr(landing.block);
      landing.block->moveAfter(builder.GetInsertBlock());
      builder.SetInsertPoint(landing.block);
    }
    llvm::Type *type = unit.maskType(lanes());
    llvm::Value *parked = builder.CreateLoad(type, landing.parked);
    builder.CreateStore(builder.CreateOr(builder.CreateLoad(type, maskVariable), parked),
                        maskVariable);
    builder.CreateStore(llvm::Constant::getNullValue(type), landing.parked);
  }
  isMasking &= !landings.empty() || loopsEnd.has_value();
}

/// With no lane active, nothing happens up to the next landing, and no value from there lives on.
void VectorBody::skipIfIdle(NodeId from) {
  if (landings.empty())
    return;
  auto &[next, landing] = *landings.begin();
  if (costBefore[next] - costBefore[from] < worthSkipping)
    return;
  landing.block = landing.block ? landing.block : newBlock(builder, "L" + llvm::Twine(raw(next)));
  llvm::BasicBlock *work = newBlock(builder);
  builder.CreateCondBr(anyLane(builder, activeLanes()), work, landing.block);
  builder.SetInsertPoint(work);
}

void VectorBody::emitStore(llvm::Value *value, llvm::Value *address) {
  if (llvm::Value *active = activeLanes())
    value = builder.CreateSelect(active, value, loadCell(builder, value->getType(), address));
  storeCell(builder, value, address);
}

void VectorBody::check(llvm::Value *condition, Diag fault, llvm::Value *a, llvm::Value *b) {
  llvm::Value *failing = among(condition);
  llvm::BasicBlock *failure = newBlock(builder, "fail");
  llvm::BasicBlock *next = newBlock(builder);
  unit.branchRarely(builder, anyLane(builder, failing), failure, next);
  builder.SetInsertPoint(failure);
  llvm::Value *lane = builder.CreateBinaryIntrinsic(
      llvm::Intrinsic::cttz, builder.CreateZExt(laneBits(builder, failing), unit.i64),
      builder.getTrue());
  llvm::Value *row = contextField(offsetof(rpn_context, row));
  builder.CreateStore(builder.CreateAdd(builder.CreateLoad(unit.i64, row), lane), row);
  auto inLane = [&](llvm::Value *value) {
    return value ? builder.CreateExtractElement(value, lane) : nullptr;
  };
  llvm::Value *first = inLane(a);
  emitFail(fault, first, inLane(b));
  builder.SetInsertPoint(next);
}

void VectorBody::emitReturn(const Node &node) {
  const auto results = function.operands(node);
  const bool isOnly = !isMasking && current + 1 == function.nodes.nextId();
  for (std::size_t i = 0; i < results.size(); ++i) {
    llvm::Value *place = resultCells ? functions.cell(builder, resultCells, i) : resultVariable;
    isOnly ? storeCell(builder, values[results[i]], place) : emitStore(values[results[i]], place);
  }
  if (isOnly)
    return;
  startMasking();
  park(nullptr, function.nodes.nextId());
}

llvm::Value *VectorBody::emitEffect(const Node &node) {
  switch (node.op) {
  case Op::Call: {
    llvm::Value *active = activeLanes();
    return emitCall(node, {state.context, nullptr, active ? active : unit.allLanes(lanes())});
  }
  case Op::Return: emitReturn(node); break;
  case Op::Step: emitStep(); break;
  case Op::BrFalse:
    startMasking();
    park(builder.CreateNot(emitIsTrue(builder, operand(node, 0))), node.target());
    break;
  case Op::Jmp:
    startMasking();
    if (closesLoop(node, current)) {
      llvm::BasicBlock *done = newBlock(builder);
      builder.CreateCondBr(anyLane(builder, activeLanes()), loops[node.target()].first, done);
      builder.SetInsertPoint(done);
    } else {
      park(nullptr, node.target());
    }
    break;
  default: llvm_unreachable("a program with this node runs row by row");
  }
  return nullptr;
}

} // namespace rpn
