// Converts between complex numbers and the pairs of reals that splitComplex() leaves. Hosts and
// printed output see the numbers whole.
#pragma once

#include "IR/Module.h"

namespace rpn {

std::vector<Port> splitPorts(std::span<const Port> ports);
/// The type that a port had before it was split.
Type wholeTypeOf(const Port &port);
/// The ports as they were before they were split. Ports that are whole stay as they are.
std::vector<Port> wholePorts(std::span<const Port> ports);
/// Whether a parameter or a result has been split.
bool hasSplitPorts(const Function &function);
/// Whether a parameter or a result is an array, or the handle of one.
bool hasArrayPorts(const Function &function);

/// What a debugger calls a part of the variable `name`: "z_real", "z_imag".
std::string nameOfPart(std::string_view name, Port::Part part);

/// One number or string that a Print or a ShowStack shows.
struct Item {
  Type type;
  /// One node, or two for the parts of a complex number.
  std::span<const NodeId> nodes;

  /// The function of Runtime/Print.c that takes the nodes' values.
  [[nodiscard]] std::string printFunction() const {
    return "rpn_print_" + std::string(type == Type::String ? "text" : nameOf(type));
  }
};
std::vector<Item> itemsOf(const Function &function, const Node &node);

} // namespace rpn
