// A vector uses our routine, unless there is none or --math=strict is set: then the C library is
// called for each lane. A scalar calls the C library, except for a few functions under --math=fast.
// Arguments outside a routine's domain also go to the C library, behind a rare branch. Single
// precision is computed in doubles wherever it has no routine.
#include "CodeGen/Math/MathLibrary.h"

#include "CodeGen/Math/Routines.h"
#include "CodeGen/Math/UniformPower.h"

namespace rpn {
namespace {

using math::Approximation;
using math::Real;

struct Routine {
  Op op;
  Approximation (*unary)(Real);
  Approximation (*binary)(Real, Real) = nullptr;
};

// clang-format off
constexpr auto routines = std::to_array<Routine>({
    {Op::Exp, math::exp}, {Op::Exp2, math::exp2}, {Op::Expm1, math::expm1},
    {Op::Log, math::log}, {Op::Log2, math::log2}, {Op::Log10, math::log10}, {Op::Log1p, math::log1p},
    {Op::Sin, math::sin}, {Op::Cos, math::cos}, {Op::Tan, math::tan},
    {Op::Asin, math::asin}, {Op::Acos, math::acos}, {Op::Atan, math::atan},
    {Op::Sinh, math::sinh}, {Op::Cosh, math::cosh}, {Op::Tanh, math::tanh},
    {Op::Asinh, math::asinh}, {Op::Acosh, math::acosh}, {Op::Atanh, math::atanh},
    {Op::Erf, math::erf}, {Op::Erfc, math::erfc}, {Op::Gamma, math::tgamma}, {Op::Cbrt, math::cbrt},
    {Op::Pow, nullptr, math::pow}, {Op::Hypot, nullptr, math::hypot},
    {Op::Atan2, nullptr, math::atan2}, {Op::Rem, nullptr, math::fmod},
});
// clang-format on

/// Null for a function that is left to the C library.
const Routine *findRoutine(Op op) {
  const auto *found = std::ranges::find(routines, op, &Routine::op);
  return found == routines.end() ? nullptr : found;
}

/// Whether scalar code uses our routine under --math=fast. For the other functions, calling the C
/// library is as fast.
bool isInlinedForScalars(Op op) {
  return op == Op::Exp || op == Op::Log || op == Op::Pow || op == Op::Sin || op == Op::Cos ||
         op == Op::Tan;
}

/// Tests at run time for a rounding mode other than to nearest. Only in such a mode do n + 1/4 and
/// n - 1/4 round differently, for an n whose ULP is 1. The fence keeps LLVM from folding the test.
math::Condition isRoundingDirected(Real model) {
  const Real large = model.with(model.builder->CreateArithmeticFence(
      model.like(model.format().rounder()).value, model.value->getType()));
  return isLessOrGreater(large + 0.25, large - 0.25);
}

class LibraryEmitter {
public:
  LibraryEmitter(Unit &unit, Builder &builder, Op op, llvm::ArrayRef<llvm::Value *> operands,
                 LaneFacts facts)
      : unit(unit), builder(builder), op(op == Op::UniformPow ? Op::Pow : op),
        hasUniformExponent(op == Op::UniformPow), operands(operands), facts(facts),
        type(operands[0]->getType()), math(unit.request.math) {}

  llvm::Value *emit() { // NOLINT(misc-no-recursion): once, from floats to doubles.
    if (isSingle() && !hasSingleRoutine())
      return byWayOfDoubles([](LibraryEmitter &wide) { return wide.emit(); });
    if (!type->isVectorTy() && (math != Math::Fast || !isInlinedForScalars(op)))
      return callC();
    if (math == Math::Strict || !routine)
      return eachLane(llvm::Constant::getNullValue(type), allLanes());
    // The routines depend on every rounding, so LLVM must not reassociate or contract them.
    const llvm::IRBuilderBase::FastMathFlagGuard restore(builder);
    builder.clearFastMathFlags();
    if (hasUniformExponent && type->isVectorTy())
      return uniformPower(operand(0), operand(1), [&] { return operand(0).with(useRoutine()); })
          .value;
    return useRoutine();
  }

private:
  /// Further uses in a unit call a shared copy of the routine, since more inlining would cost more
  /// compile time than it saves in running.
  static constexpr unsigned mostInlined = 48;

  [[nodiscard]] bool isSingle() const { return type->getScalarType()->isFloatTy(); }
  [[nodiscard]] bool hasSingleRoutine() const {
    return routine && type->isVectorTy() && math != Math::Strict && unit.simd.hasFusedMultiplyAdd &&
           op != Op::Erfc && op != Op::Gamma;
  }
  [[nodiscard]] Real operand(std::size_t i) const {
    return {&builder, operands[i], unit.simd.hasFusedMultiplyAdd};
  }
  [[nodiscard]] llvm::Value *allLanes() const {
    return facts.mask ? facts.mask
                      : llvm::ConstantInt::getTrue(type->getWithNewType(builder.getInt1Ty()));
  }

  llvm::Value *byWayOfDoubles(llvm::function_ref<llvm::Value *(LibraryEmitter &)> compute) {
    llvm::SmallVector<llvm::Value *, 2> widened;
    for (std::size_t i = 0; i < operands.size(); ++i)
      widened.push_back(operand(i).toDouble().value);
    LibraryEmitter wide(unit, builder, hasUniformExponent ? Op::UniformPow : op, widened, facts);
    return builder.CreateFPTrunc(compute(wide), type);
  }

  llvm::Value *callC() {
    return unit.callPure(builder, infoOf(op).libraryFunction, unit.f64, operands);
  }

  llvm::Value *useRoutine() {
    return unit.inlinedRoutines++ < mostInlined ? emitInline() : callRoutine();
  }

  llvm::Value *emitInline() {
    auto [value, isOutOfDomain] =
        routine->unary ? routine->unary(operand(0)) : routine->binary(operand(0), operand(1));
    if (!isOutOfDomain)
      return value.value;
    // A kernel's caller sets rounding to nearest. The host calls scalar code directly, so that code
    // must test the mode.
    return withFallback(value.value, type->isVectorTy()
                                         ? isOutOfDomain->value
                                         : (*isOutOfDomain | isRoundingDirected(value)).value);
  }

  llvm::Value *callRoutine() {
    llvm::SmallVector<llvm::Value *, 3> arguments(operands);
    if (type->isVectorTy())
      arguments.push_back(allLanes());
    const std::string name = "rpn.routine." + std::string(infoOf(op).libraryFunction) +
                             (isSingle() ? "f" : "") + (type->isVectorTy() ? ".lanes" : "");
    llvm::Function *shared = unit.out.getFunction(name);
    if (!shared) {
      shared = unit.createFunction(name, type, typesOf(arguments), false);
      shared->addFnAttr(llvm::Attribute::NoInline);
      Builder inside = startOf(shared);
      const llvm::SmallVector<llvm::Value *, 3> own(llvm::make_pointer_range(shared->args()));
      inside.CreateRet(LibraryEmitter(unit, inside, op,
                                      llvm::ArrayRef(own).take_front(operands.size()),
                                      {type->isVectorTy() ? own.back() : nullptr})
                           .emitInline());
    }
    return builder.CreateCall(shared, arguments);
  }

  /// Replaces the lanes of `value` that are out of the routine's domain, behind a branch.
  llvm::Value *withFallback(llvm::Value *value, llvm::Value *lanes) {
    lanes = facts.mask ? builder.CreateAnd(lanes, facts.mask) : lanes;
    llvm::BasicBlock *hot = builder.GetInsertBlock();
    llvm::BasicBlock *cold = newBlock(builder, "special");
    llvm::BasicBlock *next = newBlock(builder);
    llvm::Value *bits = type->isVectorTy() ? laneBits(builder, lanes) : lanes;
    unit.branchRarely(builder, builder.CreateIsNotNull(bits), cold, next);
    builder.SetInsertPoint(cold);
    llvm::Value *mended = type->isVectorTy()
                              ? eachLane(value, builder.CreateBitCast(bits, lanes->getType()))
                              : callC();
    builder.CreateBr(next);
    builder.SetInsertPoint(next);
    llvm::PHINode *result = builder.CreatePHI(type, 2);
    result->addIncoming(value, hot);
    result->addIncoming(mended, cold);
    return result;
  }

  /// Replaces the chosen `lanes` of `others` by the C library's results. The loop over the lanes is
  /// in the runtime, so that each use costs little code.
  llvm::Value *eachLane(llvm::Value *others, llvm::Value *lanes) {
    // Prefers the C library's long double functions, because its double ones are off by more than 2
    // ULP at some huge angles.
    const bool isLong = math != Math::Strict && routine && routine->unary && !isSingle() &&
                        unit.machine.getTargetTriple().isOSLinux();
    llvm::Type *wide = type->getWithNewType(unit.f64);
    llvm::Value *cells = allocateLocal(builder, wide, 3);
    llvm::SmallVector<llvm::Value *, 5> arguments{
        unit.declareExternal(std::string(infoOf(op).libraryFunction) + (isLong ? "l" : ""),
                             unit.f64,
                             llvm::SmallVector<llvm::Type *, 2>(operands.size(), unit.f64))
            .getCallee(),
        builder.CreateZExt(laneBits(builder, lanes), unit.i64), cells};
    // There is room for three vectors: the results, and at most two operands.
    builder.CreateStore(builder.CreateFPExt(others, wide), cells);
    for (unsigned i = 0; i < operands.size(); ++i)
      builder.CreateStore(
          builder.CreateFPExt(operands[i], wide),
          arguments.emplace_back(builder.CreateConstInBoundsGEP1_32(wide, cells, i + 1)));
    unit.callExternal(builder,
                      isLong                 ? "rpn_each_lane_long"
                      : operands.size() == 1 ? "rpn_each_lane"
                                             : "rpn_each_lane2",
                      unit.voidType, arguments);
    return builder.CreateFPTrunc(builder.CreateLoad(wide, cells), type);
  }

  Unit &unit;
  Builder &builder;
  Op op;
  bool hasUniformExponent;
  llvm::ArrayRef<llvm::Value *> operands;
  LaneFacts facts;
  llvm::Type *type;
  Math math;
  const Routine *routine = findRoutine(op);
};

} // namespace

llvm::Value *emitLibraryFunction(Unit &unit, Builder &builder, Op op,
                                 llvm::ArrayRef<llvm::Value *> operands, LaneFacts facts) {
  return LibraryEmitter(unit, builder, op, operands, facts).emit();
}

} // namespace rpn
