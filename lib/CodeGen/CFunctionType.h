// A function as C calls it. Only complex numbers need care: LLVM leaves their ABI to its front
// ends.
#pragma once

#include "CodeGen/Unit.h"

namespace rpn {

/// The arguments "inside" are those of paramArguments(), and the results one value for each part.
/// In C one result is returned, and several go through pointers after the parameters.
class CFunctionType {
public:
  using Values = llvm::SmallVector<llvm::Value *>;

  CFunctionType(const Unit &unit, const Function &function);

  /// An exported function of this type, still without a body.
  llvm::Function *define(Unit &unit, const std::string &name) const;
  /// For the body of a function that define() has made.
  Values takeArguments(Builder &builder) const;
  void emitReturn(Builder &builder, llvm::ArrayRef<llvm::Value *> parts) const;

  /// Calls an extern, which has one result and no arrays.
  Values call(Unit &unit, Builder &builder, llvm::StringRef name,
              llvm::ArrayRef<llvm::Value *> inside) const;

private:
  enum class Passing : std::uint8_t {
    Direct,
    /// Elements and length.
    Array,
    /// Each part is an argument.
    Parts,
    /// Both parts are in one value of another type.
    Packed,
    /// A pointer to a copy, which LLVM puts among the arguments on the stack.
    OnStack,
  };
  struct Param {
    Type type;
    Passing passing;
    /// Of a complex number: an array of its two parts.
    llvm::Type *pair = nullptr;
  };

  template <class FunctionOrCall>
  void addAttributes(FunctionOrCall &target) const;

  std::vector<Param> params;
  std::vector<Port> results;
  llvm::SmallVector<llvm::Type *> argumentTypes;
  /// The positions and the types of the arguments that are OnStack.
  llvm::SmallVector<std::pair<unsigned, llvm::Type *>> copies;
  llvm::Type *returnType;
  /// As Param::pair, if a complex number is returned.
  llvm::Type *returnedPair = nullptr;
};

} // namespace rpn
