#include "CodeGen/EntryPoints.h"

namespace rpn {

static Builder startOf(llvm::Function *function) {
  return Builder(llvm::BasicBlock::Create(function->getContext(), "entry", function));
}

/// The function as an rpn_entry.
static llvm::Function *emitEntry(Functions &functions, FunctionId id, const std::string &name,
                                 bool isExported) {
  Unit &unit = functions.unit;
  llvm::Function *entry =
      unit.createFunction(name, unit.voidType, {unit.pointer, unit.pointer, unit.pointer}, isExported);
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
  llvm::Constant *fields = llvm::ConstantStruct::getAnon({unit.integer(limits.steps),
                                                          unit.integer(limits.arrayBytes),
                                                          unit.integer(unit.effects[id].isDeep)});
  return new llvm::GlobalVariable(unit.out, fields->getType(), true,
                                  llvm::GlobalValue::PrivateLinkage, fields, "rpn.limits");
}

/// The function with the C ABI: one result is returned, several go through pointers.
static void emitExport(Functions &functions, const Export &exported) {
  Unit &unit = functions.unit;
  const FunctionId id = exported.function;
  const Convention convention = functions.conventionOf(id);
  if (convention.isPlain() && !unit.partition.isShared(id)) {
    functions.get(id)->setName(exported.name);
    functions.get(id)->setLinkage(llvm::Function::ExternalLinkage);
    return;
  }
  const Function &function = unit.module.functions[id];
  llvm::SmallVector<llvm::Type *> types = functions.argumentTypes(id);
  const auto inputs = static_cast<unsigned>(types.size());
  if (convention.resultsInMemory)
    types.append(function.results.size(), unit.pointer);
  llvm::Function *wrapper = unit.createFunction(
      exported.name, unit.typeOf(convention.resultsInMemory ? Type::Void : function.resultType()),
      types, true);
  Builder builder = startOf(wrapper);
  llvm::SmallVector<llvm::Value *> arguments;
  for (unsigned i = 0; i < inputs; ++i)
    arguments.push_back(wrapper->getArg(i));

  llvm::SmallVector<llvm::Value *> results;
  if (convention.takesContext) {
    llvm::Value *cells = allocateLocal(builder, unit.i64, function.results.size());
    llvm::Value *failed = builder.CreateIsNull(
        unit.callExternal(builder, "rpn_call", builder.getInt32Ty(),
                          {setupFor(unit, id), emitEntry(functions, id, "rpn.entry", false),
                           functions.spill(builder, arguments), cells}));
    for (const Port &port : function.results) {
      llvm::Value *result =
          builder.CreateLoad(unit.typeOf(port.type), functions.cell(builder, cells, results.size()));
      llvm::Value *none =
          port.type == Type::Int ? unit.integer(0) : llvm::ConstantFP::getQNaN(unit.f64);
      results.push_back(builder.CreateSelect(failed, none, result));
    }
  } else {
    results = functions.call(builder, id, {}, arguments);
  }
  for (unsigned i = 0; convention.resultsInMemory && i < results.size(); ++i)
    builder.CreateStore(results[i], wrapper->getArg(inputs + i));
  if (results.size() == 1)
    builder.CreateRet(results[0]);
  else
    builder.CreateRetVoid();
}

static void emitMain(Functions &functions) {
  Unit &unit = functions.unit;
  llvm::Function *entry = emitEntry(functions, FunctionId::Main, "rpn.entry", false);
  llvm::Type *cInt = llvm::Type::getInt32Ty(unit.context);
  llvm::Function *main = unit.createFunction("main", cInt, {cInt, unit.pointer}, true);
  Builder builder = startOf(main);
  builder.CreateRet(unit.callExternal(
      builder, "rpn_main", cInt,
      {main->getArg(0), main->getArg(1), unit.string(listForMain(unit.module, unit.module.main().params)),
       unit.string(listForMain(unit.module, unit.module.main().results)),
       setupFor(unit, FunctionId::Main), entry}));
}

void emitEntryPoints(Functions &functions) {
  const Unit &unit = functions.unit;
  const CodeRequest &request = unit.request;
  for (const FunctionId id : unit.partition.sharedBy(unit.part))
    functions.get(id);
  for (const Export &exported : request.interface.exports)
    if (unit.owns(exported.function))
      emitExport(functions, exported);
  if (!unit.owns(FunctionId::Main))
    return;
  if (request.interface.hasMain)
    emitMain(functions);
  if (!request.entryName.empty())
    emitEntry(functions, FunctionId::Main, request.entryName, true);
}

} // namespace rpn
