#include "CodeGen/Body.h"

#include "CodeGen/Arithmetic.h"
#include "Runtime/Runtime.h"
#include "rpn/detail/Rules.h"

namespace rpn {

Body::Body(Functions &functions, FunctionId id)
    : functions(functions), unit(functions.unit), functionId(id),
      function(unit.module.functions[id]), out(functions.get(id)), builder(startOf(out)),
      values(function.nodes.size()) {
  if (unit.request.math == Math::Fast) {
    // --math=fast allows only these two. Neither assumes finite values, so neither makes poison.
    llvm::FastMathFlags flags;
    flags.setAllowContract();
    flags.setAllowReassoc();
    builder.setFastMathFlags(flags);
  }
  llvm::Argument *next = out->arg_begin();
  for (const Argument &argument : functions.conventionOf(id).arguments)
    takeArgument(argument, next++);
  if (unit.debugInfo)
    unit.debugInfo->startFunction(function, builder, params, lanes() == 1);
}

void Body::takeArgument(Argument argument, llvm::Value *value) {
  auto named = [&](const llvm::Twine &name) {
    value->setName(name);
    return value;
  };
  auto paramName = [&] {
    return llvm::StringRef(unit.module.names[function.params[argument.param].name]);
  };
  switch (argument.kind) {
  case Argument::Kind::Context: state.context = named("context"); break;
  case Argument::Kind::Depth: state.depth = named("depth"); break;
  case Argument::Kind::Mask: state.mask = named("mask"); break;
  case Argument::Kind::ParamCells: paramCells = named("params"); break;
  case Argument::Kind::ResultCells: resultCells = named("results"); break;
  case Argument::Kind::Param: params.push_back(named(paramName())); break;
  case Argument::Kind::Length:
    params.back() = makeArray(params.back(), named(paramName() + ".length"));
    break;
  }
}

llvm::Value *Body::makeArray(llvm::Value *elements, llvm::Value *length) {
  llvm::Value *array = llvm::PoisonValue::get(llvm::StructType::get(unit.pointer, unit.i64));
  return builder.CreateInsertValue(builder.CreateInsertValue(array, elements, 0), length, 1);
}

void Body::emitNode(NodeId id) {
  current = id;
  if (unit.debugInfo)
    unit.debugInfo->startNode(function, id, builder);
  llvm::Value *value = values[id] = emitValue(function.nodes[id]);
  if (value && llvm::isa<llvm::Instruction>(value) && !value->hasName())
    value->setName("t" + llvm::Twine(raw(id)));
  if (unit.debugInfo)
    unit.debugInfo->finishNode(function, id, builder, value);
}

llvm::SmallVector<llvm::Value *, 3> Body::operands(const Node &node) const {
  llvm::SmallVector<llvm::Value *, 3> list;
  for (const NodeId id : function.operands(node))
    list.push_back(values[id]);
  return list;
}

llvm::Value *Body::emitOperationNode(const Node &node) {
  return emitOperation(unit, builder, node.op, operands(node), {});
}

llvm::Value *Body::emitValue(const Node &node) {
  llvm::Type *type = typeOf(node.type);
  switch (node.op) {
#include "IR/ComputingCases.inc"
  case Op::UniformPow: return emitOperationNode(node);
  case Op::Int: return llvm::ConstantInt::getSigned(type, node.bits());
  case Op::Float: return llvm::ConstantFP::get(type, node.floatValue());
  case Op::Param:
    return paramCells ? loadCell(builder, type, functions.cell(builder, paramCells, node.index()))
                      : params[node.index()];
  case Op::Bind:
  case Op::NameRef: return operand(node, 0);
  case Op::Cast: return emitCast(unit, builder, operand(node, 0), type);
  case Op::Truth: return builder.CreateZExt(emitIsTrue(builder, operand(node, 0)), type);
  case Op::Powi:
    return detail::multipliedPower<llvm::Value *>(
        operand(node, 0), node.integer(), llvm::ConstantFP::get(type, 1),
        [&](llvm::Value *a, llvm::Value *b) { return builder.CreateFMul(a, b); },
        [&](llvm::Value *a, llvm::Value *b) { return builder.CreateFDiv(a, b); });
  case Op::Var: {
    llvm::Value *variable = allocateLocal(builder, type);
    builder.CreateStore(llvm::Constant::getNullValue(type), variable);
    return variable;
  }
  case Op::Load: return builder.CreateLoad(type, operand(node, 0));
  case Op::Result: return callResults[node.index()];
  case Op::FailIf: {
    auto list = operands(node);
    list.resize(3);
    check(emitIsTrue(builder, list[0]), node.fault(), list[1], list[2]);
    return nullptr;
  }
  case Op::StackFrame: return allocateLocal(builder, typeOf(Type::Int), node.index());
  case Op::HeapFrame: return emitHeapFrame(node.index());
  case Op::ParamFrame: return paramCells;
  case Op::ResultFrame: return resultCells;
  case Op::LoadSlot:
    return loadCell(builder, type, functions.cell(builder, operand(node, 0), node.index()));
  case Op::Store: emitStore(operand(node, 1), operand(node, 0)); return nullptr;
  case Op::StoreSlot:
    storeCell(builder, operand(node, 1), functions.cell(builder, operand(node, 0), node.index()));
    return nullptr;
  case Op::AssignSlot:
    emitStore(operand(node, 1), functions.cell(builder, operand(node, 0), node.index()));
    return nullptr;
  case Op::Release: {
    llvm::Value *memory = operand(node, 0);
    if (isArray(function.nodes[node.operand(0)].type))
      memory = builder.CreateExtractValue(memory, 0);
    unit.callExternal(builder, "rpn_release", unit.voidType, {state.context, memory});
    return nullptr;
  }
  case Op::BlockStart:
  case Op::BlockEnd:
  case Op::Parts:
  case Op::ShowStack: return nullptr;
#include "IR/ExpandedCases.inc"
#include "IR/SourceCases.inc"
    llvm_unreachable("the module has been lowered");
  case Op::Step: emitStep(operand(node, 0)); return nullptr;
  case Op::BrFalse:
  case Op::Jmp: emitJump(node); return nullptr;
  case Op::Return: emitReturn(node); return nullptr;
  case Op::Call: return emitCall(node);
  case Op::ConstantArray: {
    const ConstantArray &array = *unit.module.constantArrays[node.index()];
    return makeArray(unit.globalFor(array), unit.integer(array.length()));
  }
  case Op::Borrow: return emitBorrow(node);
  case Op::Length: return emitLength(operand(node, 0));
  case Op::Element: return emitElement(node);
  case Op::String:
  case Op::Print:
  case Op::NewArray:
  case Op::NewPairArray:
  case Op::HasNoMemory:
  case Op::Keep:
  case Op::SetElement:
  case Op::IsTooDeep: return emitRowByRow(node);
  }
  llvm_unreachable("not an opcode");
}

/// Loads an array from its handle, which is the same in all lanes. The host does not change the
/// rpn_span behind the handle while the code runs.
llvm::Value *Body::emitBorrow(const Node &node) {
  llvm::Value *handle = operand(node, 0);
  if (lanes() > 1)
    handle = builder.CreateExtractElement(handle, std::uint64_t{0});
  llvm::Value *span = builder.CreateIntToPtr(handle, unit.pointer);
  llvm::LoadInst *elements = builder.CreateLoad(unit.pointer, span);
  llvm::LoadInst *bytes = builder.CreateLoad(
      unit.i64, builder.CreateConstGEP1_64(builder.getInt8Ty(), span, offsetof(rpn_span, bytes)));
  return makeArray(elements,
                   builder.CreateLShr(bytes, std::countr_zero(infoOf(elementOf(node.type)).bytes)));
}

/// Clearing the top four bits gives LLVM a bound on the length, from which it proves that
/// arithmetic on a checked index cannot overflow, and that a loop up to the length needs no checks.
/// No length changes, because 2^60 elements are more than the address space holds.
llvm::Value *Body::emitLength(llvm::Value *array) {
  llvm::Value *length =
      builder.CreateAnd(builder.CreateExtractValue(array, 1), unit.integer(UINT64_MAX >> 4));
  return lanes() == 1 ? length : builder.CreateVectorSplat(lanes(), length);
}

llvm::Value *Body::callDefined(const Node &node, CallState callState) {
  llvm::SmallVector<llvm::Value *> arguments;
  for (const NodeId id : function.operands(node)) {
    if (isArray(function.nodes[id].type))
      arguments.append(
          {builder.CreateExtractValue(values[id], 0), builder.CreateExtractValue(values[id], 1)});
    else
      arguments.push_back(values[id]);
  }
  callResults = functions.call(builder, node.callee(), callState, arguments);
  return callResults.empty() ? nullptr : callResults.front();
}

llvm::Value *Body::emitHeapFrame(std::size_t slots) {
  const std::uint64_t slotSize = unit.out.getDataLayout().getTypeAllocSize(typeOf(Type::Int));
  return unit.callExternal(
      builder, "rpn_new_frame", unit.pointer,
      {state.context, unit.integer(slots * slotSize), siteOf(Diag::OutOfMemory)});
}

llvm::Value *Body::contextField(std::size_t offset) {
  // In bounds: only a function that needs the context gets here, and its callers pass a real one.
  return builder.CreateConstInBoundsGEP1_64(builder.getInt8Ty(), state.context, offset);
}

void Body::emitFail(Diag fault, llvm::Value *a, llvm::Value *b) {
  llvm::CallInst *call = unit.callExternal(
      builder, "rpn_fail", unit.voidType,
      {state.context, siteOf(fault), a ? a : unit.integer(0), b ? b : unit.integer(0)});
  call->setDoesNotReturn(); // It ends in longjmp.
  call->addFnAttr(llvm::Attribute::Cold);
  builder.CreateUnreachable();
}

void Body::emitStep(llvm::Value *count) {
  // Vector code never has a step limit, so the count need not be exact: it is the largest of all
  // lanes. It is capped because an inactive lane may hold any number.
  if (auto *constant = llvm::dyn_cast<llvm::Constant>(count); constant && lanes() > 1)
    count = constant->getSplatValue();
  else if (lanes() > 1)
    count = builder.CreateBinaryIntrinsic(llvm::Intrinsic::umin, unit.integer(INT32_MAX),
                                          builder.CreateIntMaxReduce(builder.CreateFreeze(count)));
  llvm::Value *field = contextField(offsetof(rpn_context, fuel));
  llvm::LoadInst *fuel = builder.CreateLoad(unit.i64, field);
  Unit::tag(fuel, "fuel");
  Unit::tag(builder.CreateStore(builder.CreateSub(fuel, count), field), "fuel");
  llvm::BasicBlock *empty = newBlock(builder, "refuel");
  llvm::BasicBlock *next = newBlock(builder);
  unit.branchRarely(builder, builder.CreateICmpSLT(fuel, count), empty, next);
  builder.SetInsertPoint(empty);
  unit.callExternal(
          builder, "rpn_refuel", unit.voidType,
          {state.context, siteOf(Diag::StepLimit), unit.integer(unit.request.options.limits.steps)})
      ->addFnAttr(llvm::Attribute::Cold);
  builder.CreateBr(next);
  builder.SetInsertPoint(next);
}

} // namespace rpn
