// One LLVM module under construction, and what all its functions share.
#pragma once

#include "CodeGen/CodeGen.h"
#include "CodeGen/Partition.h"
#include "Runtime/Site.h"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/NoFolder.h>
#include <llvm/Target/TargetMachine.h>

namespace rpn {

/// Folds nothing, so that at -O0 each node is there to be read.
using Builder = llvm::IRBuilder<llvm::NoFolder>;

class Unit {
public:
  /// For part number `part` of the partition, whose module stands in for the request's.
  Unit(const CodeRequest &request, const Partition &partition, unsigned part,
       const llvm::TargetMachine &machine, llvm::Module &out);

  /// Whether it falls to this unit to define the function, if that is shared, and its ways in.
  [[nodiscard]] bool owns(FunctionId id) const { return partition.ownerOf(id) == part; }

  /// A scalar for one lane, else a vector. An array is a pointer and a length.
  [[nodiscard]] llvm::Type *typeOf(Type type, unsigned lanes = 1) const;
  [[nodiscard]] llvm::ConstantInt *integer(std::uint64_t number) const {
    return llvm::ConstantInt::get(i64, number);
  }

  llvm::Function *createFunction(const llvm::Twine &name, llvm::Type *result,
                                 llvm::ArrayRef<llvm::Type *> params, bool isExported);
  /// Calls a function of the runtime or of the C library, declaring it if need be.
  llvm::CallInst *callExternal(Builder &builder, llvm::StringRef name, llvm::Type *result,
                               llvm::ArrayRef<llvm::Value *> arguments);
  /// As callExternal(), for a function of its arguments alone that LLVM must not second-guess.
  llvm::CallInst *callPure(Builder &builder, llvm::StringRef name, llvm::Type *result,
                           llvm::ArrayRef<llvm::Value *> arguments);

  llvm::Constant *string(std::string_view text);
  llvm::Constant *site(Site where);
  /// An address of this process, for the JIT.
  [[nodiscard]] llvm::Constant *address(std::uintptr_t bits) const;

  /// Memory of one kind never overlaps that of another.
  enum class Memory : std::uint8_t { Context, IntElements, FloatElements };
  void tag(llvm::Instruction *access, Memory kind);
  /// Branches so that the code for `ifTrue` is laid out as the exception.
  void branchRarely(Builder &builder, llvm::Value *condition, llvm::BasicBlock *ifTrue,
                    llvm::BasicBlock *ifFalse) const;

  const CodeRequest &request;
  const Partition &partition;
  const unsigned part;
  const Module &module = partition.module;
  const EffectTable &effects = partition.effects;
  const llvm::TargetMachine &machine;
  llvm::Module &out;
  llvm::LLVMContext &context = out.getContext();
  llvm::IntegerType *const i64 = llvm::Type::getInt64Ty(context);
  llvm::Type *const f64 = llvm::Type::getDoubleTy(context);
  llvm::Type *const voidType = llvm::Type::getVoidTy(context);
  llvm::PointerType *const pointer = llvm::PointerType::getUnqual(context);

private:
  llvm::StringMap<llvm::Constant *> strings;
  std::array<llvm::MDNode *, 3> memoryTags{};
};

/// Stack space in the entry block, where LLVM can promote it to registers.
llvm::AllocaInst *allocateLocal(Builder &builder, llvm::Type *type, std::size_t count = 1);
/// A block of the builder's function, at its end.
llvm::BasicBlock *newBlock(Builder &builder, const llvm::Twine &name = "");

} // namespace rpn
