// The state that forward and reverse mode share while a module is differentiated.
//
// A function has two kinds of derivative, which are made on demand:
//
//   Jacobian                  takes the same parameters. After the results, it gives the
//                             derivative of each result by each active parameter.
//   tangent in k directions   after the parameters, takes k tangents for each active one. After
//                             the results, it gives k tangents for each result.
#pragma once

#include "Derive/Activity.h"

#include <map>

namespace rpn {

class Derivation {
public:
  Derivation(Module &module, const Source &source, std::span<const std::size_t> mainParams,
             std::uint64_t nodeLimit);

  /// Replaces the top level by its Jacobian, and adds the functions which that calls.
  void run();
  /// Installs functions that are already derived: `main` replaces the top level, and `added` are
  /// named and appended to the module.
  void adopt(Function main, std::vector<Function> added);

  /// These two reserve the id of a function, which run() defines later.
  FunctionId jacobianOf(FunctionId id) { return request(id, 0); }
  FunctionId tangentOf(FunctionId id, std::size_t directions) { return request(id, directions); }

  /// Whether the node calls a function whose body can be differentiated.
  [[nodiscard]] bool callsDefinedFunction(const Node &node) const {
    return node.op == Op::Call && !module.functions[node.callee()].isExtern();
  }
  [[noreturn]] void refuseExtern(const Function &caller, NodeId call) const;
  /// Throws Error if a function being made has grown past the limit.
  void checkSize(const Function &growing) const;

  /// The original module, which stays unchanged until adopt().
  const Module &module;
  const Activity activity;
  const Source &source;

private:
  FunctionId request(FunctionId id, std::size_t directions);

  Module &output;
  std::uint64_t nodeLimit;
  std::uint64_t nodesMade = 0;
  /// The derivatives to make, each as a function and a number of directions: 0 for the Jacobian.
  std::vector<std::pair<FunctionId, std::size_t>> requests;
  std::map<std::pair<FunctionId, std::size_t>, FunctionId> promised;
};

/// The derivative of an int is a float, and always 0.
constexpr Type derivativeTypeOf(Type type) {
  return type == Type::Int ? Type::Float : type == Type::IntArray ? Type::FloatArray : type;
}

/// The results of a function, followed by `count` derivatives of each.
std::vector<Port> withDerivatives(std::span<const Port> results, std::size_t count);

/// Makes a function's tangent, or with 0 directions its Jacobian, in forward mode.
Function deriveForward(Derivation &derivation, FunctionId id, std::size_t directions);

/// Whether a function has no loops, and nothing active that is an array or spans rows.
bool canReverse(const Derivation &derivation, FunctionId id);
/// Makes a Jacobian with one backward sweep for each result, however many parameters there are.
Function deriveReverse(Derivation &derivation, FunctionId id);

/// Used in place of Derivation::run() for a derivative by an array. This is reverse mode with a
/// tape, which also handles loops and arrays.
void deriveByTape(Derivation &derivation);

} // namespace rpn
