#include "CodeGen/CFunctionType.h"

#include "IR/Parts.h"

namespace rpn {

/// Stores the parts of a complex number in a local, from which they can be loaded as another type.
/// LLVM optimises the local away.
static llvm::Value *storeParts(Builder &builder, llvm::Type *pair,
                               llvm::ArrayRef<llvm::Value *> parts) {
  llvm::AllocaInst *memory = allocateLocal(builder, pair);
  memory->setAlignment(llvm::Align(8));
  for (unsigned i = 0; i < 2; ++i)
    builder.CreateStore(parts[i], builder.CreateConstInBoundsGEP2_32(pair, memory, 0, i));
  return memory;
}

static CFunctionType::Values loadParts(Builder &builder, llvm::Type *pair, llvm::Value *memory) {
  CFunctionType::Values parts;
  for (unsigned i = 0; i < 2; ++i)
    parts.push_back(builder.CreateLoad(pair->getArrayElementType(),
                                       builder.CreateConstInBoundsGEP2_32(pair, memory, 0, i)));
  return parts;
}

static CFunctionType::Values unpack(Builder &builder, llvm::Type *pair, llvm::Value *packed) {
  llvm::Value *memory = allocateLocal(builder, packed->getType());
  builder.CreateStore(packed, memory);
  return loadParts(builder, pair, memory);
}

/// AArch64 passes a complex number in two registers, or wholly on the stack, as LLVM does with an
/// array. x86-64 packs two floats into one register. It passes two doubles in two of its eight
/// vector argument registers, or on the stack if fewer are free.
CFunctionType::CFunctionType(const Unit &unit, const Function &function)
    : results(wholePorts(function.results)), returnType(unit.voidType) {
  const bool isX86 = unit.machine.getTargetTriple().isX86();
  auto pairOf = [&](Type type) { return llvm::ArrayType::get(unit.typeOf(partOf(type)), 2); };
  auto packedType = [&](Type type) -> llvm::Type * {
    return isX86 && type == Type::Complex64 ? unit.f64 : static_cast<llvm::Type *>(pairOf(type));
  };
  int freeRegisters = 8;
  for (const Port &port : wholePorts(function.params)) {
    const Type type = port.type;
    if (isArray(type)) {
      params.push_back({type, Passing::Array});
      argumentTypes.append({unit.pointer, unit.i64});
    } else if (!isComplex(type)) {
      params.push_back({type, Passing::Direct});
      argumentTypes.push_back(unit.typeOf(type));
      freeRegisters -= isFloat(type) ? 1 : 0;
    } else if (!isX86 || type == Type::Complex64) {
      params.push_back({type, Passing::Packed, pairOf(type)});
      argumentTypes.push_back(packedType(type));
      --freeRegisters;
    } else if (freeRegisters >= 2) {
      params.push_back({type, Passing::Parts, pairOf(type)});
      argumentTypes.append(2, unit.f64);
      freeRegisters -= 2;
    } else {
      params.push_back({type, Passing::OnStack, pairOf(type)});
      copies.emplace_back(argumentTypes.size(), pairOf(type));
      argumentTypes.push_back(unit.pointer);
    }
  }
  if (results.size() != 1) {
    argumentTypes.append(results.size(), unit.pointer);
  } else if (isComplex(results[0].type)) {
    returnedPair = pairOf(results[0].type);
    returnType = packedType(results[0].type);
  } else {
    returnType = unit.typeOf(results[0].type);
  }
}

template <class FunctionOrCall>
void CFunctionType::addAttributes(FunctionOrCall &target) const {
  for (const auto &[position, pair] : copies) {
    target.addParamAttr(position, llvm::Attribute::getWithByValType(target.getContext(), pair));
    target.addParamAttr(position,
                        llvm::Attribute::getWithAlignment(target.getContext(), llvm::Align(8)));
  }
}

llvm::Function *CFunctionType::define(Unit &unit, const std::string &name) const {
  llvm::Function *function = unit.createFunction(name, returnType, argumentTypes, true);
  addAttributes(*function);
  return function;
}

CFunctionType::Values CFunctionType::takeArguments(Builder &builder) const {
  llvm::Argument *next = builder.GetInsertBlock()->getParent()->arg_begin();
  Values inside;
  for (const Param &param : params) {
    llvm::Value *first = next++;
    switch (param.passing) {
    case Passing::Direct: inside.push_back(first); break;
    case Passing::Array:
      inside.append({first, holdsComplex(param.type) ? builder.CreateShl(next, 1) : next});
      ++next;
      break;
    case Passing::Parts: inside.append({first, next++}); break;
    case Passing::Packed: inside.append(unpack(builder, param.pair, first)); break;
    case Passing::OnStack: inside.append(loadParts(builder, param.pair, first)); break;
    }
  }
  return inside;
}

void CFunctionType::emitReturn(Builder &builder, llvm::ArrayRef<llvm::Value *> parts) const {
  if (results.size() == 1) {
    builder.CreateRet(returnedPair
                          ? builder.CreateLoad(returnType, storeParts(builder, returnedPair, parts))
                          : parts[0]);
    return;
  }
  llvm::Argument *pointer = builder.GetInsertBlock()->getParent()->arg_end() - results.size();
  for (const Port &result : results) {
    for (unsigned i = 0; i < cellsOf(result.type); ++i)
      builder.CreateStore(
          parts[i],
          i == 0 ? pointer : builder.CreateConstInBoundsGEP1_32(parts[i]->getType(), pointer, i));
    parts = parts.drop_front(cellsOf(result.type));
    ++pointer;
  }
  builder.CreateRetVoid();
}

CFunctionType::Values CFunctionType::call(Unit &unit, Builder &builder, llvm::StringRef name,
                                          llvm::ArrayRef<llvm::Value *> inside) const {
  Values arguments;
  for (const Param &param : params) {
    const auto parts = inside.take_front(cellsOf(param.type));
    inside = inside.drop_front(parts.size());
    if (param.passing == Passing::Packed)
      arguments.push_back(builder.CreateLoad(argumentTypes[arguments.size()],
                                             storeParts(builder, param.pair, parts)));
    else if (param.passing == Passing::OnStack)
      arguments.push_back(storeParts(builder, param.pair, parts));
    else
      arguments.append(parts.begin(), parts.end());
  }
  llvm::CallInst *call = unit.callExternal(builder, name, returnType, arguments);
  addAttributes(*call);
  if (llvm::Function *declared = call->getCalledFunction())
    addAttributes(*declared);
  return returnedPair ? unpack(builder, returnedPair, call) : Values{call};
}

} // namespace rpn
