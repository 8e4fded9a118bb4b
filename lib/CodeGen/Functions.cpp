#include "CodeGen/Functions.h"

#include "CodeGen/Scalar/ScalarBody.h"
#include "CodeGen/Vector/VectorBody.h"

#include <llvm/ADT/StringExtras.h>

namespace rpn {

llvm::Type *Functions::typeOf(const Function &function, Argument argument) const {
  switch (argument.kind) {
  case Argument::Kind::Context:
  case Argument::Kind::ParamCells:
  case Argument::Kind::ResultCells: return unit.pointer;
  case Argument::Kind::Depth:
  case Argument::Kind::Length: return unit.i64;
  case Argument::Kind::Mask: return unit.allLanes(lanes)->getType();
  case Argument::Kind::Param: break;
  }
  const Type type = function.params[argument.param].type;
  return isArray(type) ? unit.pointer : unit.typeOf(type, lanes);
}

llvm::SmallVector<llvm::Type *> Functions::argumentTypes(FunctionId id) const {
  const Function &function = unit.module.functions[id];
  llvm::SmallVector<llvm::Type *> types;
  for (const Argument &argument : paramArguments(function))
    types.push_back(typeOf(function, argument));
  return types;
}

/// Writes every byte but letters, digits and '_' as a dot and two hex digits. Assemblers disagree
/// on quoted symbols, and linkers read a version after '@'.
static std::string escapeSymbol(std::string_view name) {
  std::string symbol;
  for (const char c : name)
    symbol += llvm::isAlnum(c) || c == '_' ? std::string(1, c)
                                           : '.' + llvm::toHex(llvm::StringRef(&c, 1), true);
  return symbol;
}

/// The dots keep these symbols from clashing with any C name. JIT code meets no assembler or system
/// linker, so its names are left unescaped, for profilers to show.
static std::string symbolFor(const Unit &unit, FunctionId id) {
  const Module &module = unit.module;
  const Function &function = module.functions[id];
  if (function.kind == Function::Kind::Piece)
    return "rpn.piece." + std::to_string(raw(id));
  if (id == FunctionId::Main)
    return "rpn.program";
  if (function.isReplaced)
    return "rpn.replaced." + std::to_string(raw(id));
  const std::string_view name = module.names[function.name];
  return "rpn.fn." + (unit.request.host ? std::string(name) : escapeSymbol(name));
}

llvm::Function *Functions::get(FunctionId id) {
  llvm::Function *&known = declared[raw(id)];
  if (known)
    return known;
  const Function &function = unit.module.functions[id];
  const Convention convention = conventionOf(id);
  llvm::SmallVector<llvm::Type *> params;
  for (const Argument &argument : convention.arguments)
    params.push_back(typeOf(function, argument));
  llvm::Type *result =
      unit.typeOf(convention.resultsInMemory ? Type::Void : function.resultType(), lanes);
  const bool isShared = unit.partition.isShared(id);
  known = unit.createFunction(symbolFor(unit, id) + (lanes > 1 ? ".lanes" : ""), result, params,
                              isShared);
  if (isShared)
    known->setVisibility(llvm::Function::HiddenVisibility);
  // An entry point has no debug information into which the top level's could be inlined.
  if (function.kind == Function::Kind::Piece || (unit.debugInfo && id == FunctionId::Main))
    known->addFnAttr(llvm::Attribute::NoInline);
  // A piece with this many exits comes from very deep nesting. It is all jumps, and slow to
  // optimise for no gain.
  constexpr std::ptrdiff_t mostExits = 64;
  if (function.kind == Function::Kind::Piece &&
      std::ranges::count(function.nodes, Op::Return, &Node::op) > mostExits)
    known->addFnAttr(llvm::Attribute::OptimizeNone);
  if (!isShared || unit.owns(id))
    needed.push_back(id);
  return known;
}

llvm::Value *Functions::cell(Builder &builder, llvm::Value *cells, std::size_t index) const {
  // In bounds: the number of cells and the index come from the same signature or outlining plan.
  return index == 0
             ? cells
             : builder.CreateConstInBoundsGEP1_64(unit.typeOf(Type::Int, lanes), cells, index);
}

llvm::Value *Functions::spill(Builder &builder, llvm::ArrayRef<llvm::Value *> values) const {
  llvm::Value *cells = allocateLocal(builder, unit.typeOf(Type::Int, lanes), values.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    storeCell(builder, values[i], cell(builder, cells, i));
  return cells;
}

llvm::Value *Functions::emitCall(Builder &builder, FunctionId id, CallState state,
                                 llvm::ArrayRef<llvm::Value *> arguments, llvm::Value *results) {
  llvm::SmallVector<llvm::Value *> all;
  const auto *next = arguments.begin();
  for (const Argument &argument : conventionOf(id).arguments) {
    switch (argument.kind) {
    case Argument::Kind::Context: all.push_back(state.context); break;
    case Argument::Kind::Depth: all.push_back(state.depth); break;
    case Argument::Kind::Mask: all.push_back(state.mask); break;
    case Argument::Kind::ParamCells:
    case Argument::Kind::Param:
    case Argument::Kind::Length: all.push_back(*next++); break;
    case Argument::Kind::ResultCells: all.push_back(results); break;
    }
  }
  return builder.CreateCall(get(id), all);
}

llvm::SmallVector<llvm::Value *> Functions::call(Builder &builder, FunctionId id, CallState state,
                                                 llvm::ArrayRef<llvm::Value *> arguments) {
  const Convention convention = conventionOf(id);
  const std::vector<Port> &ports = unit.module.functions[id].results;
  llvm::Value *cells = convention.resultsInMemory
                           ? allocateLocal(builder, unit.typeOf(Type::Int, lanes), ports.size())
                           : nullptr;
  llvm::Value *returned = convention.paramsInMemory
                              ? emitCall(builder, id, state, spill(builder, arguments), cells)
                              : emitCall(builder, id, state, arguments, cells);
  llvm::SmallVector<llvm::Value *> results;
  for (const Port &port : ports)
    results.push_back(cells ? loadCell(builder, unit.typeOf(port.type, lanes),
                                       cell(builder, cells, results.size()))
                            : returned);
  return results;
}

void Functions::callWithCells(Builder &builder, FunctionId id, CallState state,
                              llvm::Value *arguments, llvm::Value *results) {
  llvm::SmallVector<llvm::Value *> loaded;
  if (conventionOf(id).paramsInMemory)
    loaded.push_back(arguments);
  else
    for (llvm::Type *type : argumentTypes(id))
      loaded.push_back(loadCell(builder, type, cell(builder, arguments, loaded.size())));
  llvm::Value *returned = emitCall(builder, id, state, loaded, results);
  if (!returned->getType()->isVoidTy())
    storeCell(builder, returned, results);
}

void Functions::defineAll() {
  // Each body may add to the list.
  for (std::size_t i = 0; i < needed.size(); ++i) // NOLINT(modernize-loop-convert)
    lanes == 1 ? ScalarBody(*this, needed[i]).emit() : VectorBody(*this, needed[i]).emit();
}

} // namespace rpn
