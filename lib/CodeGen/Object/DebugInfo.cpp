#include "CodeGen/Object/DebugInfo.h"

#include "IR/Parts.h"

#include <filesystem>
#include <llvm/IR/Module.h>

namespace rpn {

static std::string currentFolder() {
  std::error_code ignored;
  return std::filesystem::current_path(ignored).string();
}

/// LLVM copies a file's name into the comments of assembly, where a line break would end them.
static std::string onOneLine(std::string path) {
  std::ranges::replace_if(path, isLineBreak, '?');
  return path;
}

DebugInfo::DebugInfo(const CodeRequest &request, const Module &module, llvm::Module &out)
    : source(request.source), module(module), isOptimized(request.options.optLevel != 0),
      dwarf(out), file(dwarf.createFile(onOneLine(source.name()), onOneLine(currentFolder()))) {
  // The language is given as C, so that a debugger can evaluate expressions over the variables.
  dwarf.createCompileUnit(llvm::dwarf::DW_LANG_C11, file, "RPN", isOptimized, "", 0);
  out.addModuleFlag(llvm::Module::Warning, "Debug Info Version", llvm::DEBUG_METADATA_VERSION);
}

LineColumn DebugInfo::placeOf(SourceRange range) const {
  return range.isNowhere() ? LineColumn{0, 0} : source.locate(range.begin);
}

llvm::DIType *DebugInfo::numberType(Type type) {
  const TypeInfo &info = infoOf(type);
  // A debugger knows `long`, but not its alias `int64_t`.
  return isFloat(type)
             ? dwarf.createBasicType(info.cName, 8ULL * info.bytes, llvm::dwarf::DW_ATE_float)
             : dwarf.createBasicType("long", 64, llvm::dwarf::DW_ATE_signed);
}

llvm::DIType *DebugInfo::typeOf(Type type) {
  if (!isArray(type))
    return isNumber(type) ? numberType(type) : nullptr;
  auto member = [&](const char *name, unsigned offset, llvm::DIType *of) {
    return dwarf.createMemberType(file, name, file, 0, 64, 64, offset, llvm::DINode::FlagZero, of);
  };
  llvm::DIType *elements = dwarf.createPointerType(numberType(elementOf(type)), 64);
  return dwarf.createStructType(
      file, nameOf(type), file, 0, 128, 64, llvm::DINode::FlagZero, nullptr,
      dwarf.getOrCreateArray(
          {member("data", 0, elements), member("length", 64, numberType(Type::Int))}));
}

void DebugInfo::declare(Builder &builder, llvm::DILocalVariable *variable, llvm::Value *address) {
  dwarf.insertDeclare(
      address, variable, dwarf.createExpression(),
      llvm::DILocation::get(builder.getContext(), variable->getLine(), 0, variable->getScope()),
      builder.GetInsertBlock());
}

static llvm::Value *inMemory(Builder &builder, llvm::Value *value) {
  llvm::Value *address = allocateLocal(builder, value->getType());
  builder.CreateStore(value, address);
  return address;
}

void DebugInfo::startFunction(const Function &function, Builder &builder,
                              llvm::ArrayRef<llvm::Value *> params, bool isScalar) {
  llvm::Function *out = builder.GetInsertBlock()->getParent();
  const unsigned line =
      placeOf(function.range.isNowhere() ? function.ranges.front() : function.range).line;
  llvm::SmallVector<llvm::Metadata *> types{
      function.results.size() == 1 ? typeOf(function.resultType()) : nullptr};
  const std::string_view name = module.names[function.name];
  out->setSubprogram(dwarf.createFunction(
      file, name.empty() ? "program" : name, "", file, line,
      dwarf.createSubroutineType(dwarf.getOrCreateTypeArray(types)), line, llvm::DINode::FlagZero,
      llvm::DISubprogram::toSPFlags(out->hasLocalLinkage(), true, isOptimized)));
  out->addFnAttr("frame-pointer", "all");
  scopes = {{out->getSubprogram(), true}};
  showsVariables = !isOptimized && isScalar;
  // These stores have no line, and so belong to the prologue.
  for (unsigned i = 0; showsVariables && i < params.size(); ++i) {
    const Port &param = function.params[i];
    if (param.name == NameId::None)
      continue;
    scopes.back().names.insert(param.name);
    const std::string name = nameOfPart(module.names[param.name], param.part);
    declare(builder,
            dwarf.createParameterVariable(scopes.back().scope, name, i + 1, file, line,
                                          typeOf(param.type)),
            inMemory(builder, params[i]));
  }
}

void DebugInfo::openScope(LineColumn place, bool isBlock) {
  scopes.push_back(
      {dwarf.createLexicalBlock(scopes.back().scope, file, place.line, place.column), isBlock});
}

void DebugInfo::startNode(const Function &function, NodeId id, Builder &builder) {
  const LineColumn place = placeOf(function.ranges[id]);
  const Node &node = function.nodes[id];
  if (showsVariables && node.op == Op::BlockStart)
    openScope(place, true);
  // A piece of an outlined function may end a block that it has not started.
  for (bool isOpen = node.op == Op::BlockEnd; isOpen && scopes.size() > 1; scopes.pop_back())
    isOpen = !scopes.back().isBlock;
  builder.SetCurrentDebugLocation(
      llvm::DILocation::get(builder.getContext(), place.line, place.column, scopes.back().scope));
}

void DebugInfo::finishNode(const Function &function, NodeId id, Builder &builder,
                           llvm::Value *value) {
  const Node &node = function.nodes[id];
  if (!showsVariables || node.info().immediate != Immediate::Name || node.name() == NameId::None)
    return;
  const LineColumn place = placeOf(function.ranges[id]);
  llvm::Value *address = node.op == Op::Var ? value : inMemory(builder, value);
  if (scopes.back().names.contains(node.name()))
    openScope(place, false);
  scopes.back().names.insert(node.name());
  declare(builder,
          dwarf.createAutoVariable(scopes.back().scope, module.names[node.name()], file, place.line,
                                   typeOf(node.type)),
          address);
}

} // namespace rpn
