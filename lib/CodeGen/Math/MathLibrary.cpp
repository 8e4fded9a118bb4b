#include "CodeGen/Math/MathLibrary.h"

#include "CodeGen/Math/Routines.h"

#include <cmath>
#include <dlfcn.h>
#include <llvm/Analysis/VectorUtils.h>

namespace rpn {
namespace {

/// Where SLEEF keeps to 2 ULP and to C's special values, as measured by test/math. Its tan is
/// of no use, for it chooses one method for the whole vector, so that a lane's bits depend on the
/// others.
struct SleefFunction {
  Op op;
  const char *accuracy = "u10";
  double lowest = -INFINITY;
  double highest = INFINITY;
};

constexpr auto sleefFunctions = std::to_array<SleefFunction>({
    {Op::Cbrt},
    {Op::Hypot, "u05"},
    {Op::Exp2},
    {Op::Expm1},
    {Op::Log2},
    {Op::Log10},
    {Op::Log1p, "u10", -1, 1e300},
    {Op::Asin},
    {Op::Acos},
    {Op::Atan},
    {Op::Atan2},
    {Op::Sinh, "u10", -709, 709},
    {Op::Cosh, "u10", -709, 709},
    {Op::Tanh},
    {Op::Asinh, "u10", -1e150, 1e150},
    {Op::Acosh, "u10", 1, 1e150},
    {Op::Atanh},
    {Op::Erf},
    {Op::Erfc, "u15", -INFINITY, 26},
    {Op::Gamma, "u10", 1e-300, 170},
});

/// The C library's double versions of these are off by more than 2 ULP.
bool needsLongDouble(Op op) {
  return op == Op::Cbrt || op == Op::Erfc || op == Op::Gamma || op == Op::Acosh || op == Op::Tanh ||
         op == Op::Sin || op == Op::Cos || op == Op::Tan;
}

class LibraryEmitter {
public:
  LibraryEmitter(Unit &unit, Builder &builder, Op op, llvm::ArrayRef<llvm::Value *> operands,
                 llvm::Value *mask)
      : unit(unit), builder(builder), op(op), operands(operands), mask(mask),
        type(operands[0]->getType()), math(unit.request.options.math) {}

  llvm::Value *emit() {
    if (!type->isVectorTy() && (math != Math::Fast || !hasRoutine(op)))
      return callC(operands);
    if (math != Math::Strict && hasRoutine(op))
      return unit.inlinedRoutines++ < mostInlined ? emitInline() : callRoutine();
    if (math != Math::Strict && unit.request.host)
      if (const std::optional<Approximation> bySleef = callSleef())
        return withLibraryFallback(*bySleef);
    return eachLane(llvm::Constant::getNullValue(type), allLanes());
  }

private:
  /// Beyond this, a copy at each use would cost more in compiling than it saves in running.
  static constexpr unsigned mostInlined = 48;

  [[nodiscard]] llvm::Value *allLanes() const {
    return mask ? mask : llvm::ConstantInt::getTrue(type->getWithNewType(builder.getInt1Ty()));
  }

  llvm::Value *callC(llvm::ArrayRef<llvm::Value *> arguments) {
    return unit.callPure(builder, infoOf(op).libraryFunction, unit.f64, arguments);
  }

  llvm::Value *emitInline() {
    return withLibraryFallback(emitRoutine(builder, op, operands, unit.simd.hasFusedMultiplyAdd));
  }

  llvm::Value *callRoutine() {
    llvm::SmallVector<llvm::Value *, 3> arguments(operands);
    if (type->isVectorTy())
      arguments.push_back(allLanes());
    const std::string name =
        "rpn.routine." + std::string(infoOf(op).word) + (type->isVectorTy() ? "s" : "");
    llvm::Function *routine = unit.out.getFunction(name);
    if (!routine) {
      routine = unit.createFunction(name, type, typesOf(arguments), false);
      routine->addFnAttr(llvm::Attribute::NoInline);
      Builder inside = startOf(routine);
      const llvm::SmallVector<llvm::Value *, 3> own(llvm::make_pointer_range(routine->args()));
      inside.CreateRet(LibraryEmitter(unit, inside, op,
                                      llvm::ArrayRef(own).take_front(operands.size()),
                                      type->isVectorTy() ? own.back() : nullptr)
                           .emitInline());
    }
    return builder.CreateCall(routine, arguments);
  }

  /// Leaves the lanes that are out of the approximation's domain to the C library.
  llvm::Value *withLibraryFallback(Approximation approximation) {
    llvm::Value *lanes = approximation.isOutOfDomain;
    if (!lanes)
      return approximation.value;
    lanes = mask ? builder.CreateAnd(lanes, mask) : lanes;
    llvm::BasicBlock *hot = builder.GetInsertBlock();
    llvm::BasicBlock *cold = newBlock(builder, "special");
    llvm::BasicBlock *next = newBlock(builder);
    unit.branchRarely(builder, anyLane(builder, lanes), cold, next);
    builder.SetInsertPoint(cold);
    llvm::Value *fromLibrary =
        type->isVectorTy() ? eachLane(approximation.value, lanes) : callC(operands);
    builder.CreateBr(next);
    builder.SetInsertPoint(next);
    llvm::PHINode *result = builder.CreatePHI(type, 2);
    result->addIncoming(approximation.value, hot);
    result->addIncoming(fromLibrary, cold);
    return result;
  }

  /// Replaces the chosen lanes of `others` by calls of the C library. The loop is the runtime's, so
  /// that each use costs little code.
  llvm::Value *eachLane(llvm::Value *others, llvm::Value *lanes) {
    const bool isLong =
        math != Math::Strict && needsLongDouble(op) && unit.machine.getTargetTriple().isOSLinux();
    llvm::Value *cells = allocateLocal(builder, type, 3);
    llvm::SmallVector<llvm::Value *, 5> arguments{
        unit.declareExternal(std::string(infoOf(op).libraryFunction) + (isLong ? "l" : ""),
                             unit.f64,
                             llvm::SmallVector<llvm::Type *, 2>(operands.size(), unit.f64))
            .getCallee(),
        builder.CreateZExt(laneBits(builder, lanes), unit.i64), cells};
    // The three cells have room for the results and at most two operands.
    builder.CreateStore(others, cells);
    for (unsigned i = 0; i < operands.size(); ++i)
      builder.CreateStore(operands[i], arguments.emplace_back(
                                           builder.CreateConstInBoundsGEP1_32(type, cells, i + 1)));
    unit.callExternal(builder,
                      isLong                 ? "rpn_each_lane_long"
                      : operands.size() == 1 ? "rpn_each_lane"
                                             : "rpn_each_lane2",
                      unit.voidType, arguments);
    return builder.CreateLoad(type, cells);
  }

  std::optional<Approximation> callSleef() {
    // Loaded on first use, so that a process without array kernels never pays for it.
    static void *const library = dlopen("libsleef.so.3", RTLD_LAZY);
    const auto *function = std::ranges::find(sleefFunctions, op, &SleefFunction::op);
    if (!library || function == sleefFunctions.end())
      return std::nullopt;
    const unsigned width = unit.simd.lanes;
    const std::string name = "Sleef_" + std::string(infoOf(op).libraryFunction) + 'd' +
                             std::to_string(width) + '_' + function->accuracy + unit.simd.name;
    void *address = dlsym(library, name.c_str());
    if (!address)
      return std::nullopt;

    llvm::Type *native = unit.typeOf(Type::Float, width);
    auto *signature = llvm::FunctionType::get(
        native, llvm::SmallVector<llvm::Type *, 2>(operands.size(), native), false);
    llvm::SmallVector<llvm::Value *> parts;
    for (unsigned first = 0; first < llvm::cast<llvm::FixedVectorType>(type)->getNumElements();
         first += width) {
      llvm::SmallVector<llvm::Value *, 2> arguments;
      for (llvm::Value *operand : operands)
        arguments.push_back(
            builder.CreateShuffleVector(operand, llvm::createSequentialMask(first, width, 0)));
      llvm::CallInst *call = builder.CreateCall(
          signature, unit.address(reinterpret_cast<std::uintptr_t>(address)), arguments);
      call->setDoesNotAccessMemory(); // It reads only its own constant tables.
      parts.push_back(call);
    }
    llvm::Value *value = parts.size() == 1 ? parts[0] : llvm::concatenateVectors(builder, parts);
    if (std::isinf(function->highest))
      return Approximation{value, nullptr};
    llvm::Value *isLow =
        builder.CreateFCmpOLT(operands[0], llvm::ConstantFP::get(type, function->lowest));
    llvm::Value *isHigh =
        builder.CreateFCmpOGT(operands[0], llvm::ConstantFP::get(type, function->highest));
    return Approximation{value, builder.CreateOr(isLow, isHigh)};
  }

  Unit &unit;
  Builder &builder;
  Op op;
  llvm::ArrayRef<llvm::Value *> operands;
  llvm::Value *mask;
  llvm::Type *type;
  Math math;
};

} // namespace

llvm::Value *emitLibraryFunction(Unit &unit, Builder &builder, Op op,
                                 llvm::ArrayRef<llvm::Value *> operands, llvm::Value *mask) {
  return LibraryEmitter(unit, builder, op, operands, mask).emit();
}

} // namespace rpn
