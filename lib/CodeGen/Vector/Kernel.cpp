#include "CodeGen/Vector/Kernel.h"

#include "Runtime/Runtime.h"

namespace rpn {

unsigned chooseLanes(const Unit &unit) {
  const Effects &effects = unit.effects[FunctionId::Main];
  if (effects.isDeep || effects.usesArrays || effects.isObservable || effects.callsExterns ||
      unit.request.options.limits.steps != 0)
    return 1;
  // With two registers for each value, two independent chains of operations hide each other's
  // latency. A large program has chains
  // enough, and would only spill more.
  constexpr std::size_t largestDoubled = 400;
  return unit.simd.lanes * (unit.partition.reachableNodes <= largestDoubled ? 2 : 1);
}

namespace {

class KernelEmitter {
public:
  explicit KernelEmitter(Functions &functions)
      : functions(functions), unit(functions.unit), main(unit.module.main()),
        ports(columnsOf(main)),
        loop(unit.createFunction("rpn.rows", unit.voidType,
                                 {unit.pointer, unit.pointer, unit.pointer}, false)),
        builder(startOf(loop)), context(loop->getArg(0)),
        cellType(unit.typeOf(Type::Int, functions.lanes)) {}

  llvm::Function *emit() {
    llvm::Value *rows = builder.CreateLoad(unit.i64, loop->getArg(1));
    const std::size_t columnCount = ports.size();
    for (std::size_t i = 0; i < columnCount && columnCount <= mostUnrolled; ++i)
      columns.push_back(loadColumn(unit.integer(i)));
    llvm::Value *cells = allocateLocal(builder, cellType, columnCount);
    llvm::Value *resultCells = functions.cell(builder, cells, main.params.size());

    repeat(0, rows, functions.lanes, [&](llvm::Value *row) {
      startRow(row);
      forColumns(0, main.params.size(), row, cells,
                 [&](llvm::Type *type, llvm::Value *element, llvm::Value *cell) {
                   storeCell(builder, builder.CreateAlignedLoad(type, element, llvm::Align(1)),
                             cell);
                 });
      functions.callWithCells(builder, FunctionId::Main,
                              {context, unit.integer(unit.request.options.limits.callDepth)}, cells,
                              resultCells);
      forColumns(main.params.size(), columnCount, row, cells,
                 [&](llvm::Type *type, llvm::Value *element, llvm::Value *cell) {
                   builder.CreateAlignedStore(loadCell(builder, type, cell), element,
                                              llvm::Align(1));
                 });
    });
    builder.CreateRetVoid();
    return loop;
  }

private:
  static constexpr std::size_t mostUnrolled = 64;

  llvm::Value *loadColumn(llvm::Value *index) {
    llvm::Value *first = builder.CreateConstInBoundsGEP1_64(unit.i64, loop->getArg(1), 1);
    return builder.CreateLoad(unit.pointer, builder.CreateInBoundsGEP(unit.i64, first, index));
  }

  /// A loop that runs at least once.
  void repeat(std::size_t first, llvm::Value *end, unsigned step,
              llvm::function_ref<void(llvm::Value *)> body) {
    llvm::BasicBlock *before = builder.GetInsertBlock();
    llvm::BasicBlock *header = newBlock(builder, "rows");
    builder.CreateBr(header);
    builder.SetInsertPoint(header);
    llvm::PHINode *index = builder.CreatePHI(unit.i64, 2);
    body(index);
    // It cannot wrap, since the end counts things in memory.
    llvm::Value *next = builder.CreateNUWAdd(index, unit.integer(step));
    index->addIncoming(unit.integer(first), before);
    index->addIncoming(next, builder.GetInsertBlock());
    llvm::BasicBlock *done = newBlock(builder);
    builder.CreateCondBr(builder.CreateICmpULT(next, end), header, done);
    builder.SetInsertPoint(done);
  }

  /// For each of these columns, calls `move` with a type of its vector's size, the address of the
  /// row, and the column's cell.
  void forColumns(std::size_t first, std::size_t end, llvm::Value *row, llvm::Value *cells,
                  llvm::function_ref<void(llvm::Type *, llvm::Value *, llvm::Value *)> move) {
    auto bitsOf = [&](std::size_t i) { return 8 * infoOf(ports[i].type).bytes; };
    // In bounds, because the runtime passes whole vectors of rows, and buffers a partial one. A
    // column may have any alignment, and may be both read and written, so neither is promised.
    auto moveOne = [&](llvm::Value *column, llvm::Value *index) {
      llvm::Type *number = builder.getIntNTy(bitsOf(first));
      llvm::Value *element = builder.CreateInBoundsGEP(number, column, row);
      move(cellType->getWithNewType(number), element,
           builder.CreateInBoundsGEP(cellType, cells, index));
    };
    for (std::size_t next = first + 1; first < end; first = next++) {
      if (!columns.empty()) {
        moveOne(columns[first], unit.integer(first));
        continue;
      }
      while (next < end && bitsOf(next) == bitsOf(first))
        ++next;
      repeat(first, unit.integer(next), 1, [&](llvm::Value *i) { moveOne(loadColumn(i), i); });
    }
  }

  void startRow(llvm::Value *row) {
    auto set = [&](std::size_t field, llvm::Value *value) {
      builder.CreateStore(value,
                          builder.CreateConstInBoundsGEP1_64(builder.getInt8Ty(), context, field));
    };
    if (unit.effects[FunctionId::Main].needsContext())
      set(offsetof(rpn_context, row), row);
    if (const std::uint64_t steps = unit.request.options.limits.steps; steps != 0)
      unit.callExternal(builder, "rpn_start_steps", unit.voidType, {context, unit.integer(steps)});
  }

  Functions &functions;
  Unit &unit;
  const Function &main;
  const std::vector<Port> ports;
  llvm::Function *loop;
  Builder builder;
  llvm::Value *context;
  llvm::Type *cellType;
  /// Empty if they are too many to keep at hand.
  llvm::SmallVector<llvm::Value *> columns;
};

} // namespace

static std::uint64_t stackBytesOfKernel(const Unit &unit, unsigned lanes) {
  // Inlined mathematics has many more values than nodes.
  constexpr std::uint64_t routineCells = 3000;
  const Effects &effects = unit.effects[FunctionId::Main];
  const std::uint64_t cells = effects.frameCells + unit.module.main().params.size() +
                              unit.module.main().results.size() +
                              (effects.callsLibrary ? routineCells : 0);
  return cells * lanes * Effects::stackBytesPerCell;
}

llvm::GlobalVariable *emitKernel(Functions &functions, const std::string &name, bool isExported) {
  Unit &unit = functions.unit;
  const bool hasRoutines = functions.lanes > 1 && unit.effects[FunctionId::Main].callsLibrary &&
                           unit.request.options.math != Math::Strict;
  llvm::Constant *fields = llvm::ConstantStruct::getAnon(
      {KernelEmitter(functions).emit(), unit.integer(functions.lanes),
       unit.integer(unit.module.main().params.size()),
       unit.integer(unit.module.main().results.size()),
       unit.integer(stackBytesOfKernel(unit, functions.lanes)), unit.integer(hasRoutines)});
  return new llvm::GlobalVariable(unit.out, fields->getType(), true,
                                  isExported ? llvm::GlobalValue::ExternalLinkage
                                             : llvm::GlobalValue::PrivateLinkage,
                                  fields, name);
}

} // namespace rpn
