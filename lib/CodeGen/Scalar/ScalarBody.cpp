#include "CodeGen/Scalar/ScalarBody.h"

#include "CodeGen/Arithmetic.h"
#include "CodeGen/CFunctionType.h"
#include "CodeGen/Scalar/Speculation.h"
#include "IR/Parts.h"
#include "Runtime/Runtime.h"

#include <llvm/IR/MDBuilder.h>

namespace rpn {

llvm::BasicBlock *ScalarBody::blockAt(NodeId id) {
  llvm::BasicBlock *&block = blocks[raw(id)];
  if (!block)
    block = newBlock(builder, "L" + llvm::Twine(raw(id)));
  return block;
}

void ScalarBody::emit() {
  const IndexVector<NodeId, bool> needsBarrier = findUnspeculatable(unit, functionId, flow);
  for (const NodeId id : function.nodes.ids()) {
    const bool hasEnded = builder.GetInsertBlock()->getTerminator() != nullptr;
    if (flow.isJumpTarget(id) || hasEnded) {
      llvm::BasicBlock *block = blockAt(id);
      if (!hasEnded)
        builder.CreateBr(block);
      block->moveAfter(builder.GetInsertBlock());
      builder.SetInsertPoint(block);
    }
    !needsBarrier.empty() && needsBarrier[id] ? emitBehindBarriers(id) : emitNode(id);
  }
}

void ScalarBody::emitBehindBarriers(NodeId id) {
  llvm::SmallDenseMap<std::uint32_t, llvm::Value *> originals;
  for (const NodeId operand : function.operands(function.nodes[id])) {
    llvm::Value *&value = values[operand];
    if (!value->getType()->isFloatingPointTy() || llvm::isa<llvm::Constant>(value) ||
        !originals.try_emplace(raw(operand), value).second)
      continue;
    // All uses in a basic block share one barrier, so that LLVM still finds common subexpressions.
    llvm::Value *&barrier = barriers[{builder.GetInsertBlock(), value}];
    value = barrier = barrier ? barrier : emitBarrier(unit, builder, value);
  }
  emitNode(id);
  for (const auto &[operand, value] : originals)
    values[NodeId{operand}] = value;
  // A value computed from a barrier cannot be hoisted above it, and so needs no further barrier.
  if (!originals.empty())
    barriers[{builder.GetInsertBlock(), values[id]}] = values[id];
}

void ScalarBody::check(llvm::Value *condition, Diag fault, llvm::Value *a, llvm::Value *b) {
  llvm::BasicBlock *failure = newBlock(builder, "fail");
  llvm::BasicBlock *next = newBlock(builder);
  next->moveAfter(builder.GetInsertBlock());
  unit.branchRarely(builder, condition, failure, next);
  builder.SetInsertPoint(failure);
  emitFail(fault, a, b);
  builder.SetInsertPoint(next);
}

/// Turns off loop passes that gain little. A fallback loop gets no optional transformation. No loop
/// is unrolled for an unknown trip count, which takes up to half of the compile time and slows
/// short loops down.
void ScalarBody::limitOptimization(llvm::Instruction *latch) {
  const bool isFallback = fallback && current >= fallback->header && current <= fallback->latch;
  auto *hint = llvm::MDString::get(unit.context, isFallback ? "llvm.loop.disable_nonforced"
                                                            : "llvm.loop.unroll.runtime.disable");
  // A loop's metadata starts with a reference to itself.
  auto *loop =
      llvm::MDNode::getDistinct(unit.context, {nullptr, llvm::MDNode::get(unit.context, hint)});
  loop->replaceOperandWith(0, loop);
  latch->setMetadata(llvm::LLVMContext::MD_loop, loop);
}

void ScalarBody::emitJump(const Node &node) {
  if (node.op == Op::Jmp) {
    llvm::Instruction *jump = builder.CreateBr(blockAt(node.target()));
    if (closesLoop(node, current))
      limitOptimization(jump);
    return;
  }
  llvm::BasicBlock *next = blockAt(current + 1);
  llvm::BasicBlock *target = blockAt(node.target());
  llvm::MDNode *weights = nullptr;
  if (node.isProven) {
    fallback = flow.outermostLoopStartingAt(node.target());
    weights = llvm::MDBuilder(unit.context).createLikelyBranchWeights();
  }
  builder.CreateCondBr(emitIsTrue(builder, values[node.condition()]), next, target, weights);
}

llvm::Value *ScalarBody::emitRowByRow(const Node &node) {
  switch (node.op) {
  case Op::String: return unit.string(unit.module.names[node.name()]);
  case Op::Print: emitPrint(node); return nullptr;
  case Op::NewArray:
  case Op::NewPairArray: return emitNewArray(node);
  case Op::HasNoMemory:
    return builder.CreateIsNull(builder.CreateExtractValue(operand(node, 0), 0));
  case Op::Keep:
    return builder.CreatePtrToInt(
        unit.callExternal(builder, "rpn_keep", unit.pointer,
                          {state.context, builder.CreateExtractValue(operand(node, 0), 0)}),
        unit.i64);
  case Op::SetElement: return emitElementAccess(node);
  case Op::IsTooDeep: return emitIsTooDeep();
  default: llvm_unreachable("Body::emitValue lists the nodes that come here");
  }
}

void ScalarBody::emitReturn(const Node &node) {
  const auto results = function.operands(node);
  for (std::size_t i = 0; resultCells && i < results.size(); ++i)
    builder.CreateStore(values[results[i]], functions.cell(builder, resultCells, i));
  if (results.size() == 1)
    builder.CreateRet(values[results[0]]);
  else
    builder.CreateRetVoid();
}

llvm::Value *ScalarBody::emitCall(const Node &node) {
  const Function &callee = unit.module.functions[node.callee()];
  if (callee.isExtern())
    return emitExternCall(node);
  if (!unit.effects[node.callee()].isDeep || callee.kind == Function::Kind::Piece)
    return callDefined(node, state);
  return callDefined(node, {state.context, builder.CreateSub(state.depth, unit.integer(1))});
}

llvm::Value *ScalarBody::emitIsTooDeep() {
  llvm::LoadInst *floor =
      builder.CreateLoad(unit.i64, contextField(offsetof(rpn_context, stack_floor)));
  // Not an invariant load, because the runtime sets this field after the context is created.
  Unit::tag(floor, "stack floor");
  auto *name =
      llvm::MDString::get(unit.context, unit.machine.getTargetTriple().isX86() ? "rsp" : "sp");
  llvm::Value *top = builder.CreateIntrinsic(
      llvm::Intrinsic::read_register, {unit.i64},
      {llvm::MetadataAsValue::get(unit.context, llvm::MDNode::get(unit.context, name))});
  llvm::Value *isTooDeep = builder.CreateICmpEQ(state.depth, unit.integer(0));
  return builder.CreateOr(isTooDeep, builder.CreateICmpULT(top, floor));
}

llvm::Value *ScalarBody::emitExternCall(const Node &node) {
  const Function &callee = unit.module.functions[node.callee()];
  const auto arguments = operands(node);
  if (callee.kind == Function::Kind::Native) {
    llvm::Value *data = unit.address(reinterpret_cast<std::uintptr_t>(callee.native.data));
    if (callee.native.isLoad)
      callResults = {builder.CreateLoad(unit.f64, builder.CreateLoad(unit.pointer, data))};
    else
      callResults = {
          builder.CreateCall(llvm::FunctionType::get(unit.f64, {unit.pointer, unit.pointer}, false),
                             unit.address(reinterpret_cast<std::uintptr_t>(callee.native.call)),
                             {data, functions.spill(builder, arguments)})};
    return callResults.front();
  }
  if (!unit.request.host) {
    callResults =
        CFunctionType(unit, callee).call(unit, builder, unit.module.names[callee.name], arguments);
    return callResults.front();
  }
  llvm::Value *cells = allocateLocal(builder, unit.i64, callee.results.size());
  unit.callExternal(builder, "rpn_call_extern", unit.voidType,
                    {state.context, unit.integer(raw(node.callee())),
                     functions.spill(builder, arguments), cells});
  callResults.clear();
  for (const Port &result : callee.results)
    callResults.push_back(
        loadCell(builder, typeOf(result.type), functions.cell(builder, cells, callResults.size())));
  return callResults.front();
}

void ScalarBody::emitPrint(const Node &node) {
  const std::vector<Item> items = itemsOf(function, node);
  if (items.empty())
    unit.callExternal(builder, "rpn_print_text", unit.voidType,
                      {state.context, unit.string(""), builder.getInt32('\n')});
  for (const Item &item : items) {
    llvm::SmallVector<llvm::Value *, 4> arguments{state.context};
    for (const NodeId id : item.nodes)
      arguments.push_back(values[id]);
    arguments.push_back(builder.getInt32(&item == &items.back() ? '\n' : ' '));
    unit.callExternal(builder, item.printFunction(), unit.voidType, arguments);
  }
}

llvm::Value *ScalarBody::emitNewArray(const Node &node) {
  llvm::Value *length = operand(node, 0);
  const Type type = elementOf(node.type);
  const unsigned parts = node.info().arity - 1;
  llvm::Value *fill = allocateLocal(builder, typeOf(type), parts);
  for (unsigned i = 0; i < parts; ++i)
    builder.CreateStore(operand(node, 1 + i),
                        builder.CreateConstInBoundsGEP1_32(typeOf(type), fill, i));
  // Not noalias, as malloc is: the context keeps a pointer to the array, and through that pointer
  // the release of any older array frees this one too.
  llvm::Value *elements = unit.callExternal(
      builder, "rpn_new_array", unit.pointer,
      {state.context, length, unit.integer(std::uint64_t{parts} * infoOf(type).bytes), fill});
  return makeArray(elements, parts == 1 ? length : builder.CreateShl(length, 1));
}

llvm::Value *ScalarBody::emitElementAccess(const Node &node) {
  const Type type = elementOf(function.nodes[node.operand(0)].type);
  llvm::Value *index = operand(node, 1);
  // In bounds, because lowering has put a check before the access. Elements are aligned by malloc,
  // or by C's rules if a caller passed them.
  llvm::Value *address = builder.CreateInBoundsGEP(
      typeOf(type), builder.CreateExtractValue(operand(node, 0), 0), index);
  llvm::Instruction *access = nullptr;
  if (node.op == Op::Element)
    access = builder.CreateLoad(typeOf(type), address);
  else
    access = builder.CreateStore(operand(node, 2), address);
  Unit::tagElement(access, arrayOf(type), unit.partition.origins.of(functionId, node.array()));
  return node.op == Op::Element ? access : nullptr;
}

} // namespace rpn
