// Small conveniences on top of LLVM's IRBuilder.
#pragma once

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/NoFolder.h>

namespace rpn {

/// A builder that folds no constants, so that the LLVM IR at -O0 shows every node.
using Builder = llvm::IRBuilder<llvm::NoFolder>;

/// Gives an empty function its first block.
inline Builder startOf(llvm::Function *function) {
  return Builder(llvm::BasicBlock::Create(function->getContext(), "entry", function));
}

/// Appends a basic block to the builder's function.
inline llvm::BasicBlock *newBlock(llvm::IRBuilderBase &builder, const llvm::Twine &name = "") {
  return llvm::BasicBlock::Create(builder.getContext(), name,
                                  builder.GetInsertBlock()->getParent());
}

/// Stack space in the entry block, where LLVM can promote it to registers.
inline llvm::AllocaInst *allocateLocal(Builder &builder, llvm::Type *type, std::size_t count = 1) {
  llvm::BasicBlock &entry = builder.GetInsertBlock()->getParent()->getEntryBlock();
  return Builder(&entry, entry.begin())
      .CreateAlloca(count == 1 ? type : llvm::ArrayType::get(type, count));
}

/// Like allocateLocal(), but the space is zeroed on entry to the function.
inline llvm::AllocaInst *allocateZeroed(Builder &builder, llvm::Type *type) {
  llvm::AllocaInst *local = allocateLocal(builder, type);
  Builder(local->getParent(), std::next(local->getIterator()))
      .CreateStore(llvm::Constant::getNullValue(type), local);
  return local;
}

/// Cells may be on the heap, where vectors are aligned only as their elements are.
inline llvm::Value *loadCell(Builder &builder, llvm::Type *type, llvm::Value *address) {
  return builder.CreateAlignedLoad(type, address, llvm::Align(8));
}
inline void storeCell(Builder &builder, llvm::Value *value, llvm::Value *address) {
  builder.CreateAlignedStore(value, address, llvm::Align(8));
}

/// Gives back a vector of ints, but hides its contents from the optimiser. If LLVM saw that they
/// are truth values it would narrow logic on them to i1, which on a CPU without mask registers
/// means packing and unpacking at every operation.
inline llvm::Value *opaque(Builder &builder, llvm::Value *ints) {
  llvm::Type *floats = ints->getType()->getWithNewType(
      ints->getType()->getScalarSizeInBits() == 32 ? builder.getFloatTy() : builder.getDoubleTy());
  return builder.CreateBitCast(
      builder.CreateArithmeticFence(builder.CreateBitCast(ints, floats), floats), ints->getType());
}
/// Widens a vector of i1 to opaque() ints, each all ones or zero.
inline llvm::Value *opaqueMask(Builder &builder, llvm::Value *lanes, unsigned bits = 64) {
  return opaque(builder, builder.CreateSExt(lanes, lanes->getType()->getWithNewBitWidth(bits)));
}

/// A vector of i1 as an integer, with the first lane in the lowest bit.
inline llvm::Value *laneBits(llvm::IRBuilderBase &builder, llvm::Value *lanes) {
  return builder.CreateBitCast(
      lanes,
      builder.getIntNTy(llvm::cast<llvm::FixedVectorType>(lanes->getType())->getNumElements()));
}
inline llvm::Value *anyLane(llvm::IRBuilderBase &builder, llvm::Value *lanes) {
  return lanes->getType()->isVectorTy() ? builder.CreateIsNotNull(laneBits(builder, lanes)) : lanes;
}

inline llvm::SmallVector<llvm::Type *> typesOf(llvm::ArrayRef<llvm::Value *> values) {
  llvm::SmallVector<llvm::Type *> types;
  for (const llvm::Value *value : values)
    types.push_back(value->getType());
  return types;
}

} // namespace rpn
