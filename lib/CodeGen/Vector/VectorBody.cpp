#include "CodeGen/Vector/VectorBody.h"

#include "CodeGen/Arithmetic.h"
#include "CodeGen/Vector/Integers.h"
#include "Runtime/Runtime.h"

namespace rpn {

/// Code that costs less than this runs under an empty mask rather than behind a branch.
static constexpr std::uint32_t worthSkipping = 32;

NodeFacts factsOf(const Unit &unit, FunctionId id) {
  const Options &options = unit.request.options;
  if (id != FunctionId::Main)
    return {unit.module.functions[id], {}, false};
  // Narrowing needs the optimiser, which removes the conversions between narrowed operations.
  return {unit.module.main(), unit.layout.ports, options.optLevel > 0 && !options.debugInfo};
}

VectorBody::VectorBody(Functions &functions, FunctionId id)
    : Body(functions, id), facts(factsOf(functions.unit, id)) {}

void VectorBody::survey() {
  lastLoads.resize(function.nodes.size());
  costBefore.add(0);
  for (const NodeId id : function.nodes.ids()) {
    const Node &node = function.nodes[id];
    const bool isCostly = closesLoop(node, id) || node.op == Op::Call || usesLibrary(node.op);
    costBefore.add(costBefore.back() + (isCostly ? worthSkipping : 1));
    if (node.op != Op::Load)
      continue;
    // A loop that starts after the variable may come back to this load from anywhere in it.
    const NodeId variable = node.operand(0);
    const ControlFlow::Loop *loop = flow.outermostLoopBetween(variable, id);
    lastLoads[variable] = std::max(lastLoads[variable], loop ? loop->latch : id);
  }
}

void VectorBody::emit() {
  survey();
  if (function.results.size() == 1)
    resultVariable = allocateZeroed(builder, typeOf(function.resultType()));
  for (const NodeId id : function.nodes.ids()) {
    const bool maskChanged =
        id != NodeId{} && (function.nodes[id - 1].isJump() || landings.contains(id));
    land(id);
    if (maskChanged)
      skipIfIdle(id);
    if (flow.outermostLoopStartingAt(id)) {
      startMasking();
      llvm::BasicBlock *header = loopHeaders[id] = newBlock(builder, "loop");
      builder.CreateBr(header);
      builder.SetInsertPoint(header);
    }
    emitNode(id);
    // Truncating and extending shows LLVM, and emitIntToFloat(), how few bits the value needs.
    const Op op = function.nodes[id].op;
    if (const unsigned width = facts.rangeOf(id).width();
        width < 64 && (op == Op::Param || op == Op::Load))
      values[id] = resizeInts(builder, resizeInts(builder, values[id], width), 64);
  }
  land(function.nodes.nextId());
  if (resultVariable)
    builder.CreateRet(builder.CreateLoad(typeOf(function.resultType()), resultVariable));
  else
    builder.CreateRetVoid();
}

llvm::Value *VectorBody::newMaskVariable() {
  return allocateZeroed(builder, unit.maskType(lanes()));
}

llvm::Value *VectorBody::toLanes(llvm::Value *mask) {
  return builder.CreateICmpSLT(mask, llvm::Constant::getNullValue(mask->getType()));
}

llvm::Value *VectorBody::toMask(llvm::Value *lanes) {
  return unit.simd.hasMaskRegisters ? lanes : opaqueMask(builder, lanes, unit.maskBits);
}

llvm::Value *VectorBody::activeLanes() {
  return isMasking ? toLanes(builder.CreateLoad(unit.maskType(lanes()), maskVariable)) : state.mask;
}

llvm::Value *VectorBody::among(llvm::Value *chosen) {
  if (!isMasking)
    return state.mask ? builder.CreateAnd(chosen, state.mask) : chosen;
  llvm::Value *active = builder.CreateLoad(unit.maskType(lanes()), maskVariable);
  return toLanes(builder.CreateAnd(active, toMask(chosen)));
}

void VectorBody::startMasking() {
  if (isMasking)
    return;
  maskVariable = maskVariable ? maskVariable : newMaskVariable();
  builder.CreateStore(state.mask ? toMask(state.mask)
                                 : llvm::Constant::getAllOnesValue(unit.maskType(lanes())),
                      maskVariable);
  isMasking = true;
}

void VectorBody::park(llvm::Value *lanes, NodeId target) {
  Landing &landing = landings[target];
  landing.parked = landing.parked ? landing.parked : newMaskVariable();
  llvm::Type *type = unit.maskType(this->lanes());
  llvm::Value *active = builder.CreateLoad(type, maskVariable);
  llvm::Value *leaving = lanes ? builder.CreateAnd(active, toMask(lanes)) : active;
  builder.CreateStore(builder.CreateOr(builder.CreateLoad(type, landing.parked), leaving),
                      landing.parked);
  builder.CreateStore(builder.CreateXor(active, leaving), maskVariable);
}

/// Whether the node is inside a loop whose header is an earlier node.
bool VectorBody::continuesLoop(NodeId id) const {
  if (id == function.nodes.nextId())
    return false;
  const ControlFlow::Loop *starting = flow.outermostLoopStartingAt(id);
  return starting ? starting->depth != 0 : flow.innermostLoop(id) != nullptr;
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
  isMasking &= !landings.empty() || continuesLoop(id);
}

/// Emits a branch to the next landing, taken if no lane is active, unless the code up to there is
/// cheap. Under an empty mask that code has no effect, and none of its values is used afterwards.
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

/// A store that no parked lane will see needs no mask, which keeps the mask out of the chain of
/// dependencies from one iteration to the next.
bool VectorBody::mayBeSeenByParkedLanes(NodeId variable) const {
  NodeId firstLanding = landings.empty() ? NodeId::None : landings.begin()->first;
  if (const ControlFlow::Loop *loop = flow.innermostLoop(current))
    firstLanding = std::min(firstLanding, loop->latch + 1);
  return firstLanding <= lastLoads[variable];
}

/// Narrows an operation on ints where NodeFacts allows. Between nodes every int has 64 bits, and
/// LLVM drops the conversions that cancel.
llvm::Value *VectorBody::emitOperationNode(const Node &node) {
  if (const Range range = facts.rangeOf(current); range.low == range.high)
    return llvm::ConstantInt::getSigned(typeOf(Type::Int), range.low);
  const unsigned width = facts.widthOf(current);
  if (const std::optional<NodeId> whole = facts.extendedBy(current); whole && width != 0)
    return resizeInts(builder, resizeInts(builder, values[*whole], width), 64);
  llvm::SmallVector<llvm::Value *, 3> list = operands(node);
  for (std::size_t i = 0; width != 0 && i < list.size(); ++i)
    if (!node.info().takesTruth(i))
      list[i] = resizeInts(builder, list[i], width);
  const LaneFacts known{.mask = usesLibrary(node.op) ? activeLanes() : nullptr,
                        .wantsBit = node.info().givesTruth() && facts.rangeOf(current).high == 1};
  llvm::Value *value = emitOperation(unit, builder, node.op, list, known);
  return width != 0 || known.wantsBit ? resizeInts(builder, value, 64) : value;
}

void VectorBody::emitStore(llvm::Value *value, llvm::Value *address) {
  const Node &node = function.nodes[current];
  llvm::Value *active =
      node.op != Op::Store || mayBeSeenByParkedLanes(node.operand(0)) ? activeLanes() : nullptr;
  // An array is the same in all lanes.
  if (active && value->getType()->isVectorTy())
    value = builder.CreateSelect(active, value, loadCell(builder, value->getType(), address));
  if (active && value->getType()->isIntOrIntVectorTy() && !unit.simd.hasMaskRegisters)
    value = opaque(builder, value);
  storeCell(builder, value, address);
}

void VectorBody::check(llvm::Value *condition, Diag fault, llvm::Value *a, llvm::Value *b) {
  llvm::Value *failing = among(condition);
  llvm::BasicBlock *failure = newBlock(builder, "fail");
  llvm::BasicBlock *next = newBlock(builder);
  unit.branchRarely(builder, anyLane(builder, failing), failure, next);
  builder.SetInsertPoint(failure);
  // cttz may give poison for zero, because this block is reached only if some lane fails.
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

llvm::Value *VectorBody::emitCall(const Node &node) {
  llvm::Value *active = activeLanes();
  return callDefined(node, {state.context, nullptr, active ? active : unit.allLanes(lanes())});
}

/// An inactive lane's index may be out of bounds, so that lane reads a dummy local instead. On most
/// CPUs a masked gather would cost a branch for each lane.
llvm::Value *VectorBody::emitElement(const Node &node) {
  llvm::Type *element = unit.typeOf(node.type);
  llvm::Value *addresses = builder.CreateGEP(
      element, builder.CreateExtractValue(values[node.array()], 0), values[node.position()]);
  if (llvm::Value *active = activeLanes())
    addresses = builder.CreateSelect(
        active, addresses, builder.CreateVectorSplat(lanes(), allocateZeroed(builder, element)));
  return builder.CreateMaskedGather(typeOf(node.type), addresses,
                                    llvm::Align(infoOf(node.type).bytes));
}

void VectorBody::emitJump(const Node &node) {
  startMasking();
  if (node.op == Op::BrFalse) {
    park(builder.CreateNot(emitIsTrue(builder, values[node.condition()])), node.target());
  } else if (closesLoop(node, current)) {
    llvm::BasicBlock *done = newBlock(builder);
    builder.CreateCondBr(anyLane(builder, activeLanes()), loopHeaders[node.target()], done);
    builder.SetInsertPoint(done);
  } else {
    park(nullptr, node.target());
  }
}

} // namespace rpn
