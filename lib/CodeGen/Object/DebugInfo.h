// DWARF: source lines, and at -O0 the variables too.
#pragma once

#include "CodeGen/Builder.h"
#include "Driver/CodeRequest.h"

#include <llvm/IR/DIBuilder.h>
#include <set>

namespace rpn {

/// Follows one function at a time as its nodes are emitted.
class DebugInfo {
public:
  DebugInfo(const CodeRequest &request, const Module &module, llvm::Module &out);

  void startFunction(const Function &function, Builder &builder,
                     llvm::ArrayRef<llvm::Value *> params, bool isScalar);
  void startNode(const Function &function, NodeId id, Builder &builder);
  void finishNode(const Function &function, NodeId id, Builder &builder, llvm::Value *value);
  void finish() { dwarf.finalize(); }

private:
  struct Scope {
    llvm::DIScope *scope;
    /// True for a source block, which a BlockEnd closes. False for a scope that was opened only so
    /// that a declaration can shadow a name.
    bool isBlock;
    std::set<NameId> names{};
  };

  [[nodiscard]] LineColumn placeOf(SourceRange range) const;
  llvm::DIType *numberType(Type type);
  llvm::DIType *typeOf(Type type);
  void openScope(LineColumn place, bool isBlock);
  void declare(Builder &builder, llvm::DILocalVariable *variable, llvm::Value *address);

  const Source &source;
  const Module &module;
  const bool isOptimized;
  llvm::DIBuilder dwarf;
  llvm::DIFile *file;
  std::vector<Scope> scopes;
  bool showsVariables = false;
};

} // namespace rpn
