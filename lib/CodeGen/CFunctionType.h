// The signature of a function under the C ABI. Only complex numbers need care: LLVM leaves their
// ABI to its front ends.
#pragma once

#include "CodeGen/Unit.h"

namespace rpn {

/// Converts between C's arguments and the values "inside" our code. Inside, the arguments are those
/// of paramArguments(), and a complex result is two values, its real and imaginary parts. In C one
/// result is returned, and several go through pointers after the parameters.
class CFunctionType {
public:
  using Values = llvm::SmallVector<llvm::Value *>;

  CFunctionType(const Unit &unit, const Function &function);

  /// Creates an exported function of this type, without a body.
  llvm::Function *define(Unit &unit, const std::string &name) const;
  /// takeArguments() and emitReturn() begin and end the body of a function that define() has made.
  Values takeArguments(Builder &builder) const;
  void emitReturn(Builder &builder, llvm::ArrayRef<llvm::Value *> parts) const;

  /// Calls an extern, which has one result and no arrays.
  Values call(Unit &unit, Builder &builder, llvm::StringRef name,
              llvm::ArrayRef<llvm::Value *> inside) const;

private:
  enum class Passing : std::uint8_t {
    Direct,
    /// Two arguments: the address of the elements, and the length.
    Array,
    /// Two arguments: the real and the imaginary part.
    Parts,
    /// One argument, of another type, that holds both parts.
    Packed,
    /// A pointer to a copy, which LLVM puts among the arguments on the stack.
    OnStack,
  };
  struct Param {
    Type type;
    Passing passing;
    /// The type of an array of the two parts, if the parameter is complex.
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
  /// Like Param::pair, for a complex return value. Null for any other.
  llvm::Type *returnedPair = nullptr;
};

} // namespace rpn
