// What the two modes share while a module is differentiated.
//
// A function's Jacobian takes the same parameters, and gives after its results the derivative of
// each by each active parameter. Its tangent in k directions takes k more values after its
// parameters for each active one, and gives k more for each result.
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
  /// As run(), for functions that are made already. They are to follow those of the module.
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

  /// Unchanged until run() ends.
  const Module &module;
  const Activity activity;
  const Source &source;

private:
  FunctionId request(FunctionId id, std::size_t directions);

  Module &output;
  std::uint64_t nodeLimit;
  std::uint64_t nodesMade = 0;
  /// Each a function and a number of directions, which is 0 for its Jacobian.
  std::vector<std::pair<FunctionId, std::size_t>> requests;
  std::map<std::pair<FunctionId, std::size_t>, FunctionId> promised;
};

/// An int has the derivative 0.
constexpr Type derivativeTypeOf(Type type) {
  return type == Type::Int ? Type::Float : type == Type::IntArray ? Type::FloatArray : type;
}

/// The results of a function, followed by `count` derivatives of each.
std::vector<Port> withDerivatives(std::span<const Port> results, std::size_t count);

/// The tangent, or with 0 directions the Jacobian, by carrying derivatives along with the values.
Function deriveForward(Derivation &derivation, FunctionId id, std::size_t directions);

/// Whether a function has no loops, and nothing active that is an array or spans rows.
bool canReverse(const Derivation &derivation, FunctionId id);
/// The Jacobian by one backward sweep for each result, however many parameters there are.
Function deriveReverse(Derivation &derivation, FunctionId id);

/// In place of Derivation::run(), where a parameter is an array: reverse mode through anything.
void deriveByTape(Derivation &derivation);

} // namespace rpn
