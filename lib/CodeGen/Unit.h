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
  /// The CPU can convert vectors of 64-bit ints to doubles.
  bool convertsLongInts = true;
};

class Unit {
public:
  /// Prepares `out` for one part of the partition. The code comes from the partition's module, not
  /// from the request's.
  Unit(const CodeRequest &request, const Partition &partition, unsigned part,
       const llvm::TargetMachine &machine, llvm::Module &out);

  /// Whether this unit defines the function's entry points and, if it is shared, its body.
  [[nodiscard]] bool owns(FunctionId id) const { return partition.ownerOf(id) == part; }

  /// Gives a scalar type if `lanes` is 1, else a vector. An array is a pointer and a length.
  [[nodiscard]] llvm::Type *typeOf(Type type, unsigned lanes = 1) const;
  [[nodiscard]] llvm::Type *typeOf(Element element, unsigned lanes) const;
  /// The type of a variable that holds a mask.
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
  /// Like callExternal(), for a function without side effects. LLVM may move or drop the call, but
  /// still must not constant-fold it or call another function instead.
  llvm::CallInst *callPure(Builder &builder, llvm::StringRef name, llvm::Type *result,
                           llvm::ArrayRef<llvm::Value *> arguments);

  llvm::Constant *string(std::string_view text);
  llvm::Constant *globalFor(const ConstantArray &array);
  llvm::Constant *site(Site where);
  /// A constant pointer into this process. Only JIT code may use one.
  [[nodiscard]] llvm::Constant *address(std::uintptr_t bits) const;

  /// Tells LLVM that an access is to the context's field `kind`, which nothing else aliases.
  static void tag(llvm::Instruction *access, llvm::StringRef kind);
  /// Tells LLVM that an access is to an array of this type and origin, which aliases no array of
  /// another type or origin. Freed memory may be reused for another array, but only across calls of
  /// the runtime, which LLVM assumes to touch all memory.
  static void tagElement(llvm::Instruction *access, Type array, ArrayOrigin origin);
  /// Emits a conditional branch on which `ifTrue` is marked as unlikely.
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
  /// The layout of the kernel, if the request has one.
  const KernelLayout layout;
  /// Bits in each lane of a mask, on a CPU without mask registers. chooseLanes() makes it the width
  /// of the widest number that differs between lanes, and at least 32.
  unsigned maskBits = 64;
  /// Null without -g.
  std::unique_ptr<DebugInfo> debugInfo;
  /// Uses of our mathematical routines so far. Past a limit they are called rather than inlined.
  unsigned inlinedRoutines = 0;

private:
  llvm::StringMap<llvm::Constant *> strings;
  llvm::DenseMap<const ConstantArray *, llvm::Constant *> constantArrays;
};

} // namespace rpn
