// One LLVM module under construction, and what all its functions share.
#pragma once

#include "CodeGen/Builder.h"
#include "CodeGen/Object/DebugInfo.h"
#include "Driver/CodeRequest.h"
#include "Driver/Partition.h"
#include "Runtime/Site.h"

#include <llvm/IR/Module.h>
#include <llvm/Target/TargetMachine.h>

namespace rpn {

/// The vector registers of a CPU.
struct Simd {
  explicit Simd(const llvm::TargetMachine &machine);

  /// Doubles in one register.
  unsigned lanes = 2;
  bool hasFusedMultiplyAdd = true;
  bool hasMaskRegisters = false;
  /// It converts vectors of 64-bit ints to doubles.
  bool convertsLongInts = true;
};

class Unit {
public:
  /// For part number `part` of the partition, whose module stands in for the request's.
  Unit(const CodeRequest &request, const Partition &partition, unsigned part,
       const llvm::TargetMachine &machine, llvm::Module &out);

  /// Whether this unit defines the function, if that is shared, and its entry points.
  [[nodiscard]] bool owns(FunctionId id) const { return partition.ownerOf(id) == part; }

  /// A scalar for one lane, else a vector. An array is a pointer and a length.
  [[nodiscard]] llvm::Type *typeOf(Type type, unsigned lanes = 1) const;
  [[nodiscard]] llvm::Type *typeOf(Element element, unsigned lanes) const;
  /// How a mask is kept in a variable.
  [[nodiscard]] llvm::Type *maskType(unsigned lanes) const {
    return simd.hasMaskRegisters ? allLanes(lanes)->getType()
                                 : typeOf(Type::Int, lanes)->getWithNewBitWidth(maskBits);
  }
  [[nodiscard]] llvm::Constant *allLanes(unsigned lanes) const {
    return llvm::ConstantInt::getTrue(
        llvm::FixedVectorType::get(llvm::Type::getInt1Ty(context), lanes));
  }
  [[nodiscard]] llvm::ConstantInt *integer(std::uint64_t number) const {
    return llvm::ConstantInt::get(i64, number);
  }

  llvm::Function *createFunction(const llvm::Twine &name, llvm::Type *result,
                                 llvm::ArrayRef<llvm::Type *> params, bool isExported);
  llvm::FunctionCallee declareExternal(llvm::StringRef name, llvm::Type *result,
                                       llvm::ArrayRef<llvm::Type *> params);
  /// Calls a function of the runtime or of the C library, declaring it if need be.
  llvm::CallInst *callExternal(Builder &builder, llvm::StringRef name, llvm::Type *result,
                               llvm::ArrayRef<llvm::Value *> arguments);
  /// As callExternal(), for a function of its arguments alone that LLVM must not fold or replace.
  llvm::CallInst *callPure(Builder &builder, llvm::StringRef name, llvm::Type *result,
                           llvm::ArrayRef<llvm::Value *> arguments);

  llvm::Constant *string(std::string_view text);
  llvm::Constant *globalFor(const ConstantArray &array);
  llvm::Constant *site(Site where);
  /// An address of this process, for the JIT.
  [[nodiscard]] llvm::Constant *address(std::uintptr_t bits) const;

  /// Tells LLVM that an access is to this field of the context, which nothing else overlaps.
  static void tag(llvm::Instruction *access, llvm::StringRef kind);
  /// Tells LLVM that an access is to an array of this type and origin, which overlaps none of
  /// another type or origin. Freed memory may come back as another array, but only across calls of
  /// the runtime, which LLVM takes to touch everything.
  static void tagElement(llvm::Instruction *access, Type array, ArrayOrigin origin);
  /// Branches so that the code for `ifTrue` is laid out as the exception.
  void branchRarely(Builder &builder, llvm::Value *condition, llvm::BasicBlock *ifTrue,
                    llvm::BasicBlock *ifFalse) const;

  const CodeRequest &request;
  const Partition &partition;
  const unsigned part;
  const Module &module = partition.module;
  const EffectTable &effects = partition.effects;
  const llvm::TargetMachine &machine;
  const Simd simd{machine};
  llvm::Module &out;
  llvm::LLVMContext &context = out.getContext();
  llvm::IntegerType *const i64 = llvm::Type::getInt64Ty(context);
  llvm::Type *const f64 = llvm::Type::getDoubleTy(context);
  llvm::Type *const voidType = llvm::Type::getVoidTy(context);
  llvm::PointerType *const pointer = llvm::PointerType::getUnqual(context);
  /// Of the kernel, if the request has one.
  const KernelLayout layout;
  /// Of each lane of a mask, without mask registers: as many as the widest float has.
  unsigned maskBits = 64;
  /// Null without -g.
  std::unique_ptr<DebugInfo> debugInfo;
  /// How many uses of our mathematical routines there have been.
  unsigned inlinedRoutines = 0;

private:
  llvm::StringMap<llvm::Constant *> strings;
  llvm::DenseMap<const ConstantArray *, llvm::Constant *> constantArrays;
};

} // namespace rpn
