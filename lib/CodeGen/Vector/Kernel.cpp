// A kernel has one copy of the program, in one of three nests of loops:
//
//   no fold       for each run, for each vector of rows: store the results
//   Fold::Rows    for each run, for each block, for each vector: add them up; store one partial
//   Fold::Runs    for each block of runs, for each vector, for each run: add them up; store them
//
// There is no remainder loop. The last vector of a run moves back so that it ends with the last
// row, and Fold::Rows leaves out the lanes that repeat rows of the vector before.
#include "CodeGen/Vector/Kernel.h"

#include "CodeGen/Vector/Accumulator.h"
#include "CodeGen/Vector/Columns.h"
#include "CodeGen/Vector/VectorBody.h"
#include "Runtime/Runtime.h"

#include <numeric>

namespace rpn {

unsigned chooseLanes(Unit &unit) {
  const Effects &effects = unit.effects[FunctionId::Main];
  if (unit.layout.mostLanes == 1 || unit.request.interface.kernelName.empty() ||
      !runsInLanes(effects, unit.request.options))
    return 1;
  const unsigned widest = factsOf(unit, FunctionId::Main).widestLane();
  unit.maskBits = std::max(widest, 32U);
  if (unit.layout.fold != Fold::None)
    return foldLanes;
  // Loop overhead matters only in a tiny kernel, which is therefore unrolled the most.
  constexpr std::size_t largestTiny = 16;
  const std::size_t nodes = unit.partition.reachableNodes;
  auto needsShuffles = [](const PortLayout &port) {
    return port.step != 1 || port.access == Access::Strided || port.access == Access::RealPart;
  };
  const bool isTiny = nodes <= largestTiny && !effects.callsLibrary && !effects.loops &&
                      std::ranges::none_of(unit.layout.ports, needsShuffles);
  const unsigned registers = isTiny ? 4 : nodes <= largestUnrolledKernel ? 2 : 1;
  return std::min<unsigned>(registers * unit.simd.lanes * 64 / widest, unit.layout.mostLanes);
}

namespace {

class KernelEmitter {
public:
  explicit KernelEmitter(Functions &functions)
      : functions(functions), unit(functions.unit), main(unit.module.main()),
        lanes(functions.lanes),
        loop(unit.createFunction("rpn.rows", unit.voidType,
                                 {unit.pointer, unit.pointer, unit.pointer}, false)),
        builder(startOf(loop)), context(loop->getArg(0)), rows(loadCount(offsetof(rpn_tile, rows))),
        runs(loadCount(offsetof(rpn_tile, runs))), columns(unit, builder, loop->getArg(1), lanes),
        cells(allocateLocal(builder, unit.typeOf(Type::Int, lanes), unit.layout.ports.size())),
        resultCells(functions.cell(builder, cells, main.params.size())),
        lastVector(
            builder.CreateBinaryIntrinsic(llvm::Intrinsic::usub_sat, rows, unit.integer(lanes))) {}

  llvm::Function *emit() {
    if (unit.layout.fold != Fold::None) {
      const NodeFacts facts = factsOf(unit, FunctionId::Main);
      for (std::size_t i = 0; i < main.results.size(); ++i)
        accumulators.emplace_back(unit, builder, main.results[i].type, facts.rangeOfResult(i));
    }
    switch (unit.layout.fold) {
    case Fold::None: emitMap(); break;
    case Fold::Rows: emitFoldOfRows(); break;
    case Fold::Runs: emitFoldOfRuns(); break;
    }
    builder.CreateRetVoid();
    return loop;
  }

private:
  using LoopBody = llvm::function_ref<void(llvm::Value *)>;

  llvm::Value *loadCount(std::size_t field) {
    return builder.CreateLoad(
        unit.i64, builder.CreateConstInBoundsGEP1_64(builder.getInt8Ty(), loop->getArg(1), field));
  }
  llvm::Value *least(llvm::Value *a, llvm::Value *b) {
    return builder.CreateBinaryIntrinsic(llvm::Intrinsic::umin, a, b);
  }
  llvm::Value *startOfVector(llvm::Value *row) { return lanes == 1 ? row : least(row, lastVector); }

  void upTo(llvm::Value *end, std::size_t step, LoopBody body) {
    repeat(builder, unit.integer(0), end, step, body);
  }
  /// Resets the accumulators, and loops over a block: `size` indices from `first`, but below `end`.
  void through(llvm::Value *first, std::size_t size, llvm::Value *end, std::size_t step,
               LoopBody body) {
    for (Accumulator &accumulator : accumulators)
      accumulator.startBlock();
    repeat(builder, first, least(builder.CreateAdd(first, unit.integer(size)), end), step, body);
  }

  void emitMap() {
    upTo(runs, 1, [&](llvm::Value *run) {
      columns.startRun(run);
      upTo(rows, lanes, [&](llvm::Value *row) {
        llvm::Value *start = startOfVector(row);
        runProgram(run, start);
        columns.store(start, resultCells);
      });
    });
  }

  void emitFoldOfRows() {
    llvm::Value *count = allocateZeroed(builder, unit.i64);
    upTo(runs, 1, [&](llvm::Value *run) {
      columns.startRun(run);
      upTo(rows, foldedRows, [&](llvm::Value *block) {
        through(block, foldedRows, rows, lanes, [&](llvm::Value *row) {
          llvm::Value *start = startOfVector(row);
          runProgram(run, start);
          accumulate(withoutRepeats(loadResults(), row, start));
        });
        llvm::Value *index = builder.CreateLoad(unit.i64, count);
        for (std::size_t i = 0; i < accumulators.size(); ++i)
          accumulators[i].storeTotal(partialOf(i, index));
        builder.CreateStore(builder.CreateAdd(index, unit.integer(1)), count);
      });
    });
  }

  void emitFoldOfRuns() {
    upTo(runs, foldedRuns, [&](llvm::Value *block) {
      llvm::Value *before =
          builder.CreateMul(builder.CreateUDiv(block, unit.integer(foldedRuns)), rows);
      upTo(rows, lanes, [&](llvm::Value *row) {
        llvm::Value *start = startOfVector(row);
        through(block, foldedRuns, runs, 1, [&](llvm::Value *run) {
          columns.startRun(run);
          runProgram(run, start);
          accumulate(loadResults());
        });
        for (std::size_t i = 0; i < accumulators.size(); ++i)
          accumulators[i].storeLanes(partialOf(i, builder.CreateAdd(before, start)));
      });
    });
  }

  void runProgram(llvm::Value *run, llvm::Value *row) {
    const Limits &limits = unit.request.options.limits;
    if (unit.effects[FunctionId::Main].needsContext())
      builder.CreateStore(builder.CreateAdd(builder.CreateMul(run, rows), row),
                          builder.CreateConstInBoundsGEP1_64(builder.getInt8Ty(), context,
                                                             offsetof(rpn_context, row)));
    if (limits.steps != 0)
      unit.callExternal(builder, "rpn_start_steps", unit.voidType,
                        {context, unit.integer(limits.steps)});
    columns.load(row, cells);
    functions.callWithCells(builder, FunctionId::Main, {context, unit.integer(limits.callDepth)},
                            cells, resultCells);
  }

  llvm::SmallVector<llvm::Value *> loadResults() {
    llvm::SmallVector<llvm::Value *> results;
    for (std::size_t i = 0; i < accumulators.size(); ++i)
      results.push_back(
          accumulators[i].convert(loadCell(builder, unit.typeOf(main.results[i].type, lanes),
                                           functions.cell(builder, resultCells, i))));
    return results;
  }

  void accumulate(llvm::ArrayRef<llvm::Value *> results) {
    for (std::size_t i = 0; i < accumulators.size(); ++i)
      accumulators[i].add(results[i]);
  }

  /// Gives the results of a run's last vector, with the reduction's identity in the lanes that must
  /// not count: those before `row`, which are accumulated already, and any past the end of the run.
  llvm::SmallVector<llvm::Value *> withoutRepeats(llvm::SmallVector<llvm::Value *> results,
                                                  llvm::Value *row, llvm::Value *start) {
    llvm::BasicBlock *whole = builder.GetInsertBlock();
    llvm::BasicBlock *last = newBlock(builder, "last");
    llvm::BasicBlock *next = newBlock(builder);
    llvm::Value *left = builder.CreateSub(rows, row);
    unit.branchRarely(builder, builder.CreateICmpULT(left, unit.integer(lanes)), last, next);
    builder.SetInsertPoint(last);
    auto spread = [&](llvm::Value *count) {
      return builder.CreateVectorSplat(lanes, builder.CreateTrunc(count, builder.getInt32Ty()));
    };
    std::array<std::uint32_t, foldLanes> numbers{};
    std::iota(numbers.begin(), numbers.end(), 0);
    llvm::Value *fromRow = builder.CreateSub(llvm::ConstantDataVector::get(unit.context, numbers),
                                             spread(builder.CreateSub(row, start)));
    llvm::Value *isNew = builder.CreateICmpULT(fromRow, spread(left));
    Builder merging(next);
    for (std::size_t i = 0; i < results.size(); ++i) {
      llvm::PHINode *merged = merging.CreatePHI(results[i]->getType(), 2);
      merged->addIncoming(results[i], whole);
      merged->addIncoming(builder.CreateSelect(isNew, results[i], accumulators[i].identity()),
                          last);
      results[i] = merged;
    }
    builder.CreateBr(next);
    builder.SetInsertPoint(next);
    return results;
  }

  llvm::Value *partialOf(std::size_t result, llvm::Value *index) {
    return builder.CreateGEP(unit.i64, columns.dataOf(main.params.size() + result), index);
  }

  Functions &functions;
  Unit &unit;
  const Function &main;
  const unsigned lanes;
  llvm::Function *loop;
  Builder builder;
  llvm::Value *context;
  llvm::Value *rows;
  llvm::Value *runs;
  Columns columns;
  llvm::Value *cells;
  llvm::Value *resultCells;
  llvm::Value *lastVector;
  /// One for each result, if there is a fold.
  std::vector<Accumulator> accumulators;
};

} // namespace

static std::uint64_t stackBytesOfKernel(const Unit &unit, unsigned lanes) {
  // An inlined mathematical routine has many more values than the one node that it stands for.
  constexpr std::uint64_t routineCells = 3000;
  const Effects &effects = unit.effects[FunctionId::Main];
  const std::uint64_t cells = effects.frameCells + unit.module.main().params.size() +
                              unit.module.main().results.size() +
                              (effects.callsLibrary ? routineCells : 0);
  // A lane takes half a cell if no number that differs between lanes is wider than 32 bits.
  return cells * lanes * unit.maskBits / 64 * Effects::stackBytesPerCell;
}

llvm::GlobalVariable *emitKernel(Functions &functions, const std::string &name, bool isExported) {
  Unit &unit = functions.unit;
  const bool hasRoutines = functions.lanes > 1 && unit.effects[FunctionId::Main].callsLibrary &&
                           unit.request.math != Math::Strict;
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
