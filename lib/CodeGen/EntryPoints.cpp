#include "CodeGen/EntryPoints.h"

#include "CodeGen/CFunctionType.h"
#include "CodeGen/Vector/Kernel.h"

namespace rpn {

/// Wraps the function in an rpn_entry, which takes its arguments and results in cells.
static llvm::Function *emitEntry(Functions &functions, FunctionId id, const std::string &name,
                                 bool isExported) {
  Unit &unit = functions.unit;
  llvm::Function *entry = unit.createFunction(
      name, unit.voidType, {unit.pointer, unit.pointer, unit.pointer}, isExported);
  Builder builder = startOf(entry);
  functions.callWithCells(builder, id,
                          {entry->getArg(0), unit.integer(unit.request.options.limits.callDepth)},
                          entry->getArg(1), entry->getArg(2));
  builder.CreateRetVoid();
  return entry;
}

/// The first argument of rpn_call: the JIT's host, or else an rpn_limits.
static llvm::Constant *setupFor(Unit &unit, FunctionId id) {
  if (unit.request.host)
    return unit.address(reinterpret_cast<std::uintptr_t>(unit.request.host));
  const Limits &limits = unit.request.options.limits;
  llvm::Constant *fields =
      llvm::ConstantStruct::getAnon({unit.integer(limits.steps), unit.integer(limits.arrayBytes),
                                     unit.integer(unit.effects[id].stackBytes())});
  return new llvm::GlobalVariable(unit.out, fields->getType(), true,
                                  llvm::GlobalValue::PrivateLinkage, fields, "rpn.limits");
}

/// Exports the function with the C ABI: one result is returned, several go through pointers.
static void emitExport(Functions &functions, const Export &exported) {
  Unit &unit = functions.unit;
  const FunctionId id = exported.function;
  const Convention convention = functions.conventionOf(id);
  const Function &function = unit.module.functions[id];
  if (convention.isPlain() && !hasSplitPorts(function) && !unit.partition.isShared(id)) {
    functions.get(id)->setName(exported.name);
    functions.get(id)->setLinkage(llvm::Function::ExternalLinkage);
    return;
  }
  const CFunctionType type(unit, function);
  llvm::Function *wrapper = type.define(unit, exported.name);
  Builder builder = startOf(wrapper);
  const llvm::SmallVector<llvm::Value *> arguments = type.takeArguments(builder);

  llvm::SmallVector<llvm::Value *> results;
  if (convention.takesContext) {
    // A thread that is cancelled in a callback unwinds from rpn_call through this one frame.
    if (const Effects &effects = unit.effects[id]; effects.callsHost || unit.request.options.poll) {
      wrapper->removeFnAttr(llvm::Attribute::NoUnwind);
      wrapper->setUWTableKind(llvm::UWTableKind::Default);
    }
    llvm::Value *cells = allocateLocal(builder, unit.i64, function.results.size());
    llvm::Value *failed = builder.CreateIsNull(
        unit.callExternal(builder, "rpn_call", builder.getInt32Ty(),
                          {setupFor(unit, id), emitEntry(functions, id, "rpn.entry", false),
                           functions.spill(builder, arguments), cells}));
    for (const Port &port : function.results) {
      llvm::Value *result = builder.CreateLoad(unit.typeOf(port.type),
                                               functions.cell(builder, cells, results.size()));
      llvm::Value *none =
          isFloat(port.type) ? llvm::ConstantFP::getQNaN(result->getType()) : unit.integer(0);
      // After a failure the cell is uninitialised, but a select ignores the operand that it drops.
      results.push_back(builder.CreateSelect(failed, none, result));
    }
  } else {
    results = functions.call(builder, id, {}, arguments);
  }
  type.emitReturn(builder, results);
}

static void emitMain(Functions &functions) {
  Unit &unit = functions.unit;
  llvm::Function *entry = emitEntry(functions, FunctionId::Main, "rpn.entry", false);
  llvm::Type *cInt = llvm::Type::getInt32Ty(unit.context);
  llvm::Function *main = unit.createFunction("main", cInt, {cInt, unit.pointer}, true);
  Builder builder = startOf(main);
  builder.CreateRet(
      unit.callExternal(builder, "rpn_main", cInt,
                        {main->getArg(0), main->getArg(1),
                         unit.string(listForMain(unit.module, unit.module.main().params)),
                         unit.string(listForMain(unit.module, unit.module.main().results)),
                         setupFor(unit, FunctionId::Main), entry,
                         builder.getInt32(numberForMain(unit.request.options.warnings))}));
}

/// Exports the kernel as `name(rows, column...)`. With `isStrided`, a stride in bytes follows each
/// column. An array parameter is always followed by its length, and has no stride.
static void emitArrayExport(Unit &unit, llvm::Value *kernel, const std::string &name,
                            bool isStrided) {
  const std::vector<Port> ports = wholePorts(columnsOf(unit.module.main()));
  llvm::SmallVector<llvm::Type *> types{unit.i64};
  for (const Port &port : ports) {
    types.push_back(unit.pointer);
    types.append(isStrided || isArray(port.type) ? 1 : 0, unit.i64);
  }
  llvm::Function *wrapper = unit.createFunction(name, unit.voidType, types, true);
  Builder builder = startOf(wrapper);
  llvm::SmallVector<llvm::Value *> columns;
  llvm::Argument *next = wrapper->arg_begin() + 1;
  for (const Port &port : ports) {
    const unsigned bytes = infoOf(partOf(port.type)).bytes;
    llvm::Value *data = next++;
    if (isArray(port.type)) {
      const Functions cells(unit, 1);
      llvm::Value *size =
          builder.CreateMul(next++, unit.integer(infoOf(elementOf(port.type)).bytes));
      llvm::Value *span = cells.spill(builder, {data, size});
      columns.append({cells.spill(builder, {span}), unit.integer(0), unit.integer(sizeof(Cell))});
      continue;
    }
    llvm::Value *stride = unit.integer(infoOf(port.type).bytes);
    stride = isStrided ? next++ : stride;
    // The fields of an rpn_column for each part.
    for (std::size_t part = 0; part < cellsOf(port.type); ++part)
      columns.append({builder.CreateConstGEP1_64(builder.getInt8Ty(), data, part * bytes), stride,
                      unit.integer(bytes)});
  }
  unit.callExternal(builder, "rpn_map", unit.voidType,
                    {setupFor(unit, FunctionId::Main), kernel,
                     Functions(unit, 1).spill(builder, columns), wrapper->getArg(0)});
  builder.CreateRetVoid();
}

void emitEntryPoints(Functions &scalars, Functions &rows) {
  Unit &unit = scalars.unit;
  const CodeRequest &request = unit.request;
  const Interface &interface = request.interface;
  const bool hasKernel = !interface.kernelName.empty();
  // Other parts may call the scalar or the vector version of a shared function.
  for (const FunctionId id : unit.partition.sharedBy(unit.part)) {
    if (hasKernel && unit.effects[id].isReachable)
      rows.get(id);
    if (!hasKernel || (!interface.exports.empty() && id != FunctionId::Main))
      scalars.get(id);
  }
  for (const Export &exported : interface.exports)
    if (unit.owns(exported.function))
      emitExport(scalars, exported);
  if (!unit.owns(FunctionId::Main))
    return;
  if (interface.hasMain)
    emitMain(scalars);
  if (!request.entryName.empty())
    emitEntry(scalars, FunctionId::Main, request.entryName, true);
  if (hasKernel && request.host) {
    emitKernel(rows, interface.kernelName, true);
  } else if (hasKernel) {
    llvm::Value *kernel = emitKernel(rows, "rpn.kernel", false);
    emitArrayExport(unit, kernel, interface.kernelName, false);
    emitArrayExport(unit, kernel, interface.kernelName + "_strided", true);
  }
}

} // namespace rpn
