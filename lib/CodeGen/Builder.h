// Small conveniences on top of LLVM's IRBuilder.
#pragma once

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/NoFolder.h>

namespace rpn {

/// Folds nothing, so that at -O0 each node is there to be read.
using Builder = llvm::IRBuilder<llvm::NoFolder>;

/// Gives an empty function its first block.
inline Builder startOf(llvm::Function *function) {
  return Builder(llvm::BasicBlock::Create(function->getContext(), "entry", function));
}

/// A block of the builder's function, at its end.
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

/// As allocateLocal(), set to zero on entry to the function.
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

/// The same vector of ints, of which LLVM now knows nothing. Given truth values it would narrow
/// logic on them to i1, and without mask registers then pack and unpack at every step.
inline llvm::Value *opaque(Builder &builder, llvm::Value *ints) {
  llvm::Type *floats = ints->getType()->getWithNewType(
      ints->getType()->getScalarSizeInBits() == 32 ? builder.getFloatTy() : builder.getDoubleTy());
  return builder.CreateBitCast(
      builder.CreateArithmeticFence(builder.CreateBitCast(ints, floats), floats), ints->getType());
}
/// A vector of i1 as opaque ints that are all ones or zero.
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
