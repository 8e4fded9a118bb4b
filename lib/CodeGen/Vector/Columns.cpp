#include "CodeGen/Vector/Columns.h"

#include "CodeGen/Arithmetic.h"
#include "Runtime/Runtime.h"

#include <utility>

namespace rpn {

void repeat(Builder &builder, llvm::Value *first, llvm::Value *end, std::uint64_t step,
            llvm::function_ref<void(llvm::Value *)> body) {
  llvm::BasicBlock *before = builder.GetInsertBlock();
  llvm::BasicBlock *header = newBlock(builder, "rows");
  builder.CreateBr(header);
  builder.SetInsertPoint(header);
  llvm::PHINode *index = builder.CreatePHI(builder.getInt64Ty(), 2);
  body(index);
  // The index cannot wrap, since `end` is the size of a tile or a number of ports.
  llvm::Value *next = builder.CreateNUWAdd(index, builder.getInt64(step));
  index->addIncoming(first, before);
  index->addIncoming(next, builder.GetInsertBlock());
  llvm::BasicBlock *done = newBlock(builder);
  builder.CreateCondBr(builder.CreateICmpULT(next, end), header, done);
  builder.SetInsertPoint(done);
}

Columns::Columns(Unit &unit, Builder &builder, llvm::Value *tile, unsigned lanes)
    : unit(unit), builder(builder), lanes(lanes),
      cursorArray(builder.CreateLoad(
          unit.pointer,
          builder.CreateConstGEP1_64(builder.getInt8Ty(), tile, offsetof(rpn_tile, cursors)))) {
  for (std::size_t i = 0; i < ports.size() && ports.size() <= mostSpecializedPorts; ++i)
    cursors.push_back(loadCursor(unit.integer(i)));
}

Columns::Cursor Columns::loadCursor(llvm::Value *port) {
  llvm::Value *cursor = offset(cursorArray, port, unit.integer(sizeof(rpn_cursor)));
  auto field = [&](llvm::Type *type, std::size_t at) {
    return builder.CreateLoad(type, builder.CreateConstGEP1_64(builder.getInt8Ty(), cursor, at));
  };
  return {field(unit.pointer, offsetof(rpn_cursor, data)),
          field(unit.i64, offsetof(rpn_cursor, stride)),
          field(unit.i64, offsetof(rpn_cursor, run_stride))};
}

llvm::Value *Columns::offset(llvm::Value *address, llvm::Value *count, llvm::Value *bytes) {
  return builder.CreatePtrAdd(address, builder.CreateMul(count, bytes));
}

llvm::Value *Columns::addressOf(std::size_t port, llvm::Value *row, int elementsInARow) {
  if (elementsInARow != 1)
    row = builder.CreateMul(row, llvm::ConstantInt::getSigned(unit.i64, elementsInARow));
  return builder.CreateGEP(storedType(port, 1), cursors[port].current, row);
}

llvm::Value *Columns::cellOf(llvm::Value *cells, llvm::Value *index) {
  // In bounds: the kernel has a cell for each port.
  return builder.CreateInBoundsGEP(unit.typeOf(Type::Int, lanes), cells, index);
}

llvm::Type *Columns::storedType(std::size_t port, unsigned count) const {
  return unit.typeOf(layouts[port].element, count);
}

llvm::Value *Columns::loadStored(llvm::Type *type, llvm::Value *address) {
  return builder.CreateAlignedLoad(type, address, llvm::Align(1));
}

void Columns::startRun(llvm::Value *run) {
  currentRun = run;
  for (std::size_t port = 0; port < cursors.size(); ++port) {
    Cursor &cursor = cursors[port];
    cursor.current = offset(cursor.data, run, cursor.runStride);
    if (layouts[port].access != Access::Uniform)
      continue;
    llvm::Value *number = loadStored(storedType(port, 1), cursor.current);
    cursor.current =
        fromElement(port, lanes == 1 ? number : builder.CreateVectorSplat(lanes, number));
  }
}

llvm::Value *Columns::fromElement(std::size_t port, llvm::Value *stored) {
  const Element element = layouts[port].element;
  llvm::Type *type = unit.typeOf(ports[port].type, lanes);
  // A host's bool may be neither 0 nor 1.
  if (element == Element::Bool)
    stored = builder.CreateIsNotNull(stored);
  if (infoOf(element).isInteger)
    stored = builder.CreateIntCast(stored, unit.typeOf(Type::Int, lanes), infoOf(element).isSigned);
  // Converts by way of a double, to round exactly as the argument of a scalar call does.
  if (element == Element::Int64 && ports[port].type == Type::Float32)
    stored = emitCast(unit, builder, stored, unit.typeOf(Type::Float, lanes));
  return emitCast(unit, builder, stored, type);
}

llvm::Value *Columns::toElement(std::size_t port, llvm::Value *cells) {
  const Element element = layouts[port].element;
  llvm::Type *type = storedType(port, lanes);
  llvm::Value *value = loadCell(builder, unit.typeOf(ports[port].type, lanes),
                                cellOf(cells, unit.integer(port - inputs)));
  if (element == Element::Bool)
    return builder.CreateZExt(builder.CreateIsNotNull(value), type);
  if (infoOf(element).isInteger)
    return builder.CreateTrunc(value, type);
  if (ports[port].type == Type::Int)
    value = builder.CreateSIToFP(value, unit.typeOf(Type::Float, lanes));
  return builder.CreateFPCast(value, type);
}

/// Loads a column whose stride is constant. For a stride above 1, two contiguous loads cover the
/// lanes and the elements between them, and a shuffle picks the lanes. The second load ends at the
/// last lane, so that it reads nothing beyond.
llvm::Value *Columns::loadSpaced(std::size_t port, llvm::Value *row) {
  const int step = layouts[port].step; // NOLINT(bugprone-signed-char-misuse)
  const int count = static_cast<int>(lanes);
  llvm::Value *first = addressOf(port, row, step);
  auto loadFrom = [&](int position, int elements) {
    return loadStored(storedType(port, elements),
                      builder.CreateGEP(storedType(port, 1), first,
                                        llvm::ConstantInt::getSigned(unit.i64, position)));
  };
  if (step == 1 || lanes == 1)
    return loadFrom(0, count);
  if (step == -1)
    return builder.CreateVectorReverse(loadFrom(1 - count, count));
  const int half = count / 2 * step;
  llvm::SmallVector<int, 64> chosen;
  for (int lane = 0; lane < count; ++lane)
    chosen.push_back(lane * step + (lane < count / 2 ? 0 : step - 1));
  llvm::Value *front = loadFrom(0, half);
  return builder.CreateShuffleVector(front, loadFrom(half - (step - 1), half), chosen);
}

/// The row that each lane takes from a complex column. The order is free if all columns that vary
/// are complex, of one element type, and no error can reveal which lane has which row. Real and
/// imaginary parts are then deinterleaved within each 128 bits, which halves the shuffles on x86.
llvm::SmallVector<int, 64> Columns::rowsOfLanes(std::size_t port) const {
  const Element element = layouts[port].element;
  auto allowsAnyOrder = [&](const PortLayout &each) {
    const bool isPart = each.access == Access::RealPart || each.access == Access::ImaginaryPart;
    return isPart ? each.element == element
                  : each.access == Access::Uniform || each.access == Access::Unused;
  };
  const int inBlock = 8 / static_cast<int>(infoOf(element).bytes);
  const int blocks = static_cast<int>(unit.simd.lanes) / 2;
  const int inRegister = 2 * inBlock * blocks;
  const bool isFree = lanes % inRegister == 0 && !unit.effects[FunctionId::Main].fails &&
                      std::ranges::all_of(layouts, allowsAnyOrder);
  llvm::SmallVector<int, 64> rows;
  for (int lane = 0; std::cmp_less(lane, lanes); ++lane) {
    const int half = lane % inRegister / inBlock;
    const int shuffled = (half % 2 * blocks + half / 2) * inBlock + lane % inBlock;
    rows.push_back(isFree ? lane - lane % inRegister + shuffled : lane);
  }
  return rows;
}

llvm::Value *Columns::loadPort(std::size_t port, llvm::Value *row) {
  const Access access = layouts[port].access;
  if (access == Access::Spaced)
    return loadSpaced(port, row);
  if (access == Access::Strided) {
    llvm::Value *address = offset(cursors[port].current, row, cursors[port].stride);
    llvm::Value *vector = llvm::PoisonValue::get(storedType(port, lanes));
    for (unsigned lane = 0; lane < lanes; ++lane) {
      llvm::Value *number = loadStored(storedType(port, 1), address);
      vector = lanes == 1 ? number : builder.CreateInsertElement(vector, number, lane);
      address = builder.CreatePtrAdd(address, cursors[port].stride);
    }
    return vector;
  }
  const int part = access == Access::ImaginaryPart ? 1 : 0;
  llvm::Value *pairs = loadStored(storedType(port, 2 * lanes), addressOf(port - part, row, 2));
  if (lanes == 1)
    return builder.CreateExtractElement(pairs, part);
  llvm::SmallVector<int, 64> chosen = rowsOfLanes(port);
  for (int &each : chosen)
    each = 2 * each + part;
  return builder.CreateShuffleVector(pairs, chosen);
}

void Columns::storePort(std::size_t port, llvm::Value *row, llvm::Value *cells) {
  auto store = [&](llvm::Value *value, llvm::Value *address) {
    builder.CreateAlignedStore(value, address, llvm::Align(1));
  };
  const Access access = layouts[port].access;
  llvm::Value *value = toElement(port, cells);
  if (access == Access::Spaced)
    return store(value, addressOf(port, row, 1));
  if (access == Access::ImaginaryPart && lanes > 1)
    return;
  if (access == Access::RealPart && lanes > 1) {
    llvm::SmallVector<int, 128> chosen(2 * std::size_t{lanes});
    for (int lane = 0; const std::size_t own : rowsOfLanes(port)) {
      chosen[2 * own] = lane;
      chosen[2 * own + 1] = static_cast<int>(lanes) + lane++;
    }
    return store(builder.CreateShuffleVector(value, toElement(port + 1, cells), chosen),
                 addressOf(port, row, 2));
  }
  llvm::Value *address = offset(cursors[port].current, row, cursors[port].stride);
  for (unsigned lane = 0; lane < lanes; ++lane) {
    store(lanes == 1 ? value : builder.CreateExtractElement(value, lane), address);
    address = builder.CreatePtrAdd(address, cursors[port].stride);
  }
}

/// Loads or stores ports that are too many for separate code, and so have the plain layout. There
/// is one loop for each group of consecutive ports whose elements have the same size.
void Columns::moveInLoops(std::size_t first, std::size_t end, llvm::Value *row,
                          llvm::Value *cells) {
  auto bytesOf = [&](std::size_t port) { return infoOf(layouts[port].element).bytes; };
  const std::size_t firstWithCell = first;
  for (std::size_t next = first + 1; first < end; first = next++) {
    while (next < end && bytesOf(next) == bytesOf(first))
      ++next;
    llvm::Type *type = storedType(first, lanes);
    repeat(builder, unit.integer(first), unit.integer(next), 1, [&](llvm::Value *port) {
      const Cursor cursor = loadCursor(port);
      llvm::Value *address = builder.CreateGEP(
          storedType(first, 1), offset(cursor.data, currentRun, cursor.runStride), row);
      llvm::Value *cell = cellOf(cells, builder.CreateSub(port, unit.integer(firstWithCell)));
      if (first < inputs)
        storeCell(builder, loadStored(type, address), cell);
      else
        builder.CreateAlignedStore(loadCell(builder, type, cell), address, llvm::Align(1));
    });
  }
}

void Columns::load(llvm::Value *row, llvm::Value *cells) {
  if (cursors.empty())
    return moveInLoops(0, inputs, row, cells);
  for (std::size_t port = 0; port < inputs; ++port) {
    const Access access = layouts[port].access;
    llvm::Value *value = access == Access::Unused
                             ? llvm::Constant::getNullValue(unit.typeOf(ports[port].type, lanes))
                         : access == Access::Uniform ? cursors[port].current
                                                     : fromElement(port, loadPort(port, row));
    storeCell(builder, value, cellOf(cells, unit.integer(port)));
  }
}

void Columns::store(llvm::Value *row, llvm::Value *cells) {
  if (cursors.empty())
    return moveInLoops(inputs, ports.size(), row, cells);
  for (std::size_t port = inputs; port < ports.size(); ++port)
    storePort(port, row, cells);
}

} // namespace rpn
