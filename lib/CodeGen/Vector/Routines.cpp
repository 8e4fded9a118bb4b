#include "CodeGen/Vector/Routines.h"

#include "CodeGen/Arithmetic.h"
#include "CodeGen/Object/Optimizer.h"
#include "CodeGen/Object/Target.h"
#include "CodeGen/Vector/Columns.h"
#include "Runtime/Routines.h"

namespace rpn {

static std::vector<RoutineKey> listRoutines() {
  std::vector<RoutineKey> keys;
  for (std::size_t i = 0; i < opTable.size(); ++i) {
    for (const Element lane : laneElements) {
      const RoutineKey key{static_cast<Op>(i), lane};
      const bool takesFloats = key.info().signature.find('f') < key.arity();
      const bool fits = infoOf(lane).isInteger
                            ? !takesFloats && (lane == Element::Int64 || canNarrow(key.op))
                            : takesFloats;
      if (!key.info().computes() || key.info().isExpanded() || !fits)
        continue;
      keys.push_back(key);
      if (usesLibrary(key.op))
        keys.push_back({.op = key.op, .lane = lane, .isStrict = true});
    }
  }
  for (std::size_t i = 0; i < RoutineKey::elementCount; ++i) {
    const auto from = static_cast<Element>(i);
    if (from == Element::Complex128 || from == Element::Complex64)
      continue;
    keys.push_back({Op::Cast, from, Element::Bool});
    for (const Element to : laneElements)
      if (infoOf(from).isInteger || !infoOf(to).isInteger)
        keys.push_back({Op::Cast, from, to});
  }
  return keys;
}

/// Rows in one iteration of a routine: up to four registers' worth, or two for a library function,
/// as in a kernel.
static unsigned lanesOf(const Unit &unit, RoutineKey key) {
  std::size_t widest = 1;
  for (std::size_t i = 0; i <= key.arity(); ++i)
    widest = std::max<std::size_t>(widest, infoOf(key.elementOf(i)).bytes);
  const std::size_t bytes = sizeof(double) * unit.simd.lanes * (usesLibrary(key.op) ? 2 : 4);
  return std::min(std::min(bytes, uniformBytes) / widest, routineRows);
}

static llvm::Value *emitConversion(Unit &unit, Builder &builder, RoutineKey key,
                                   llvm::Value *numbers, llvm::Type *type) {
  if (key.lane == Element::Bool || key.to == Element::Bool)
    numbers = emitIsTrue(builder, numbers);
  if (numbers->getType()->isFPOrFPVectorTy())
    return builder.CreateFPCast(numbers, type);
  const bool isSigned = infoOf(key.lane).isSigned && key.to != Element::Bool;
  if (type->isIntOrIntVectorTy())
    return builder.CreateIntCast(numbers, type, isSigned);
  return emitCast(unit, builder,
                  builder.CreateIntCast(numbers, type->getWithNewType(unit.i64), isSigned), type);
}

/// The routine's symbol, which a profiler shows: "rpn.Add.float64", "rpn.Cast.uint8.int16".
static std::string nameOf(RoutineKey key) {
  static constexpr const char *elementNames[] = {
#define RPN_ELEMENT(Name, CName, NumPyName, Stored) NumPyName,
#include "rpn/detail/Elements.def"
  };
  auto suffix = [](Element each) {
    return '.' + std::string(elementNames[static_cast<std::size_t>(each)]);
  };
  return "rpn." + std::string(infoOf(key.op).name) + suffix(key.lane) +
         (key.op == Op::Cast ? suffix(key.to) : "") + (key.isStrict ? ".strict" : "");
}

static llvm::Function *emitRoutine(Unit &unit, RoutineKey key) {
  llvm::Function *routine = unit.createFunction(
      nameOf(key), unit.voidType,
      {unit.pointer, unit.pointer, unit.pointer, unit.pointer, unit.i64, unit.i64}, false);
  // A short loop runs markedly slower across the boundary of a cache line.
  routine->setAlignment(llvm::Align(64));
  Builder builder = startOf(routine);
  const unsigned lanes = lanesOf(unit, key);
  auto typeOf = [&](std::size_t i) { return unit.typeOf(key.elementOf(i), lanes); };
  auto locate = [&](llvm::Value *start, std::size_t i, llvm::Value *row) {
    return builder.CreateGEP(typeOf(i)->getScalarType(), start, row);
  };
  // Bit masks for the row index: all ones for an operand that varies, and zero for a uniform one.
  llvm::SmallVector<llvm::Value *, 3> rowMasks;
  for (std::size_t i = 0; i < key.arity(); ++i)
    rowMasks.push_back(builder.CreateAShr(builder.CreateShl(routine->getArg(5), 63 - i), 63));

  unit.inlinedRoutines = 0;
  repeat(builder, unit.integer(0), routine->getArg(4), lanes, [&](llvm::Value *row) {
    llvm::SmallVector<llvm::Value *, 3> operands;
    for (std::size_t i = 0; i < key.arity(); ++i)
      operands.push_back(builder.CreateAlignedLoad(
          typeOf(i), locate(routine->getArg(1 + i), i, builder.CreateAnd(row, rowMasks[i])),
          llvm::Align(1)));
    llvm::Type *type = typeOf(key.arity());
    llvm::Value *result = key.op == Op::Cast ? emitConversion(unit, builder, key, operands[0], type)
                                             : emitOperation(unit, builder, key.op, operands,
                                                             {.wantsBit = key.info().givesTruth()});
    if (result->getType() != type)
      result = builder.CreateZExt(result, type);
    builder.CreateAlignedStore(result, locate(routine->getArg(0), key.arity(), row),
                               llvm::Align(1));
  });
  builder.CreateRetVoid();
  return routine;
}

std::string compileRoutines(const std::string &target, const std::string &cpu,
                            const std::string &tableName) {
  Module empty;
  empty.functions.emplace_back();
  const Source source("routines", "");
  const Options standard;
  const Options strict{.math = Math::Strict};
  const std::array requests{
      CodeRequest{
          .module = empty, .source = source, .options = standard, .target = target, .cpu = cpu},
      CodeRequest{
          .module = empty, .source = source, .options = strict, .target = target, .cpu = cpu}};
  const TargetLease machine(requests[0]);
  const Partition partition(empty, {}, SIZE_MAX);
  llvm::LLVMContext context;
  llvm::Module module(source.name(), context);
  std::array units{Unit(requests[0], partition, 0, *machine, module),
                   Unit(requests[1], partition, 0, *machine, module)};

  llvm::IntegerType *i32 = llvm::Type::getInt32Ty(context);
  auto *type = llvm::ArrayType::get(i32, RoutineKey::tableSize);
  auto *table = llvm::cast<llvm::GlobalVariable>(module.getOrInsertGlobal(tableName, type));
  table->setConstant(true);
  table->setVisibility(llvm::GlobalValue::HiddenVisibility);
  auto addressOf = [&](llvm::Constant *global) {
    return llvm::ConstantExpr::getPtrToInt(global, units[0].i64);
  };
  std::vector<llvm::Constant *> entries(RoutineKey::tableSize, llvm::ConstantInt::get(i32, 0));
  for (const RoutineKey key : listRoutines())
    entries[key.position()] = llvm::ConstantExpr::getTrunc(
        llvm::ConstantExpr::getSub(addressOf(emitRoutine(units[key.isStrict ? 1 : 0], key)),
                                   addressOf(table)),
        i32);
  table->setInitializer(llvm::ConstantArray::get(type, entries));
  optimize(module, *machine, standard, Effort::Brief);
  return machine.write(module, llvm::CodeGenFileType::ObjectFile);
}

} // namespace rpn
