#include "CodeGen/Unit.h"

#include "CodeGen/Compat.h"

#include <llvm/IR/MDBuilder.h>
#include <llvm/MC/MCSubtargetInfo.h>

namespace rpn {

Simd::Simd(const llvm::TargetMachine &machine) {
  if (!machine.getTargetTriple().isX86())
    return;
  const llvm::MCSubtargetInfo &cpu = *machine.getMCSubtargetInfo();
  // The few CPUs with FMA but no AVX2 get the quick tier's baseline routines, and must match them.
  hasFusedMultiplyAdd = cpu.checkFeatures("+fma,+avx2");
  hasMaskRegisters = cpu.checkFeatures("+avx512f");
  convertsLongInts = cpu.checkFeatures("+avx512dq");
  lanes = hasMaskRegisters ? 8 : cpu.checkFeatures("+avx") ? 4 : 2;
}

Unit::Unit(const CodeRequest &request, const Partition &partition, unsigned part,
           const llvm::TargetMachine &machine, llvm::Module &out)
    : request(request), partition(partition), part(part), machine(machine), out(out),
      layout(request.layout                         ? *request.layout
             : request.interface.kernelName.empty() ? KernelLayout()
                                                    : plainLayoutOf(module.main())) {
  out.setTargetTriple(compat::tripleArgument(machine.getTargetTriple()));
  out.setDataLayout(machine.createDataLayout());
  out.setPICLevel(llvm::PICLevel::BigPIC);
  if (request.options.debugInfo)
    debugInfo = std::make_unique<DebugInfo>(request, module, out);
}

llvm::Type *Unit::typeOf(Type type, unsigned lanes) const {
  llvm::Type *scalar = nullptr;
  switch (type) {
  case Type::Int: scalar = i64; break;
  case Type::Float32: scalar = llvm::Type::getFloatTy(context); break;
  case Type::Float: scalar = f64; break;
  case Type::Complex:
  case Type::Complex64:
    llvm_unreachable("complex numbers have been split");
  RPN_CASE_NOT_A_NUMBER:
    if (isArray(type))
      return llvm::StructType::get(pointer, i64);
    return type == Type::Void ? voidType : pointer;
  }
  return lanes == 1 ? scalar : llvm::FixedVectorType::get(scalar, lanes);
}

llvm::Type *Unit::typeOf(Element element, unsigned lanes) const {
  const ElementInfo &info = infoOf(element);
  llvm::Type *number = info.isInteger    ? llvm::Type::getIntNTy(context, 8 * info.bytes)
                       : info.bytes == 4 ? llvm::Type::getFloatTy(context)
                                         : f64;
  return lanes == 1 ? number : llvm::FixedVectorType::get(number, lanes);
}

llvm::Function *Unit::createFunction(const llvm::Twine &name, llvm::Type *result,
                                     llvm::ArrayRef<llvm::Type *> params, bool isExported) {
  auto *function = llvm::Function::Create(
      llvm::FunctionType::get(result, params, false),
      isExported ? llvm::Function::ExternalLinkage : llvm::Function::InternalLinkage, name, out);
  // Nothing unwinds through JIT code, because Execution::serve stops whatever a callback throws. In
  // an object, the host's error hook and its extern functions may throw.
  if (request.host)
    function->setDoesNotThrow();
  else
    function->setUWTableKind(llvm::UWTableKind::Default);
  return function;
}

llvm::FunctionCallee Unit::declareExternal(llvm::StringRef name, llvm::Type *result,
                                           llvm::ArrayRef<llvm::Type *> params) {
  // Without `nobuiltin` on the declaration, LLVM infers from a name such as `exit` or `y0` what the
  // C library's function does, though the user's extern may do something else.
  const auto attributes = llvm::AttributeList().addFnAttribute(context, llvm::Attribute::NoBuiltin);
  return out.getOrInsertFunction(name, llvm::FunctionType::get(result, params, false), attributes);
}

llvm::CallInst *Unit::callExternal(Builder &builder, llvm::StringRef name, llvm::Type *result,
                                   llvm::ArrayRef<llvm::Value *> arguments) {
  llvm::CallInst *call =
      builder.CreateCall(declareExternal(name, result, typesOf(arguments)), arguments);
  // LLVM must neither fold the call nor swap it for another, which may round differently.
  call->addFnAttr(llvm::Attribute::NoBuiltin);
  return call;
}

llvm::CallInst *Unit::callPure(Builder &builder, llvm::StringRef name, llvm::Type *result,
                               llvm::ArrayRef<llvm::Value *> arguments) {
  llvm::CallInst *call = callExternal(builder, name, result, arguments);
  // The C library's mathematical functions always return. They set errno and read the rounding
  // mode, but no code that is optimised together with ours reads errno or sets that mode.
  call->setDoesNotAccessMemory();
  call->setDoesNotThrow();
  call->addFnAttr(llvm::Attribute::WillReturn);
  return call;
}

llvm::Constant *Unit::string(std::string_view text) {
  llvm::Constant *&known = strings[text];
  if (!known)
    known = Builder(context).CreateGlobalString(text, "rpn.text", 0, &out);
  return known;
}

llvm::Constant *Unit::globalFor(const ConstantArray &array) {
  llvm::Constant *&known = constantArrays[&array];
  if (known)
    return known;
  llvm::Constant *elements = llvm::ConstantDataArray::getRaw(
      {array.storage.data(), array.storage.size()}, array.length(), typeOf(array.element));
  return known =
             new llvm::GlobalVariable(out, elements->getType(), true,
                                      llvm::GlobalValue::PrivateLinkage, elements, "rpn.constant");
}

llvm::Constant *Unit::site(Site where) {
  return request.host ? address(where.packed()) : string(where.message(request.source));
}

llvm::Constant *Unit::address(std::uintptr_t bits) const {
  return llvm::ConstantExpr::getIntToPtr(integer(bits), pointer);
}

/// Tags an access for type-based alias analysis. Each name in `path` is a subtype of the name
/// before it, so two accesses may alias only if the path of one is a prefix of the other's.
static void tagWithPath(llvm::Instruction *access, llvm::ArrayRef<std::string> path) {
  llvm::MDBuilder metadata(access->getContext());
  llvm::MDNode *type = metadata.createTBAARoot("rpn");
  for (const std::string &kind : path)
    type = metadata.createTBAAScalarTypeNode(kind, type);
  access->setMetadata(llvm::LLVMContext::MD_tbaa, metadata.createTBAAStructTagNode(type, type, 0));
}

void Unit::tag(llvm::Instruction *access, llvm::StringRef kind) { tagWithPath(access, kind.str()); }

void Unit::tagElement(llvm::Instruction *access, Type array, ArrayOrigin origin) {
  llvm::SmallVector<std::string, 2> path{std::string(nameOf(array))};
  if (origin == outsideOrigin)
    path.emplace_back("from outside");
  else if (origin != unknownOrigin)
    path.push_back("made by %" + std::to_string(raw(origin.node)) + " of function " +
                   std::to_string(raw(origin.function)));
  tagWithPath(access, path);
}

void Unit::branchRarely(Builder &builder, llvm::Value *condition, llvm::BasicBlock *ifTrue,
                        llvm::BasicBlock *ifFalse) const {
  builder.CreateCondBr(condition, ifTrue, ifFalse,
                       llvm::MDBuilder(context).createUnlikelyBranchWeights());
}

} // namespace rpn
