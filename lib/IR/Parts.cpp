#include "IR/Parts.h"

namespace rpn {

using Part = Port::Part;

std::vector<Port> splitPorts(std::span<const Port> ports) {
  std::vector<Port> split;
  for (const Port &port : ports) {
    const Type type = partOf(infoOf(port.type).element);
    if (!holdsComplex(port.type))
      split.push_back(port);
    else if (isArray(port.type))
      split.push_back({port.name, arrayOf(type), port.range, Part::Pairs});
    else
      for (const Part part : {Part::Real, Part::Imaginary})
        split.push_back({port.name, type, port.range, part});
  }
  return split;
}

Type wholeTypeOf(const Port &port) {
  switch (port.part) {
  case Part::Whole: break;
  case Part::Real:
  case Part::Imaginary: return complexOf(port.type);
  case Part::Pairs: return arrayOf(complexOf(elementOf(port.type)));
  case Part::Handle: return port.array;
  }
  return port.type;
}

std::vector<Port> wholePorts(std::span<const Port> ports) {
  std::vector<Port> whole;
  whole.reserve(ports.size());
  for (const Port &port : ports)
    if (port.part != Part::Imaginary)
      whole.push_back(
          {port.name, wholeTypeOf(port), port.range, Part::Whole, Type::Void, port.isReadOnly});
  return whole;
}

bool hasSplitPorts(const Function &function) {
  auto isSplit = [](const Port &port) { return port.part != Part::Whole; };
  return std::ranges::any_of(function.params, isSplit) ||
         std::ranges::any_of(function.results, isSplit);
}

bool hasArrayPorts(const Function &function) {
  auto isWholeArray = [](const Port &port) { return isArray(wholeTypeOf(port)); };
  return std::ranges::any_of(function.params, isWholeArray) ||
         std::ranges::any_of(function.results, isWholeArray);
}

std::string nameOfPart(std::string_view name, Part part) {
  return std::string(name) + (part == Part::Real        ? "_real"
                              : part == Part::Imaginary ? "_imag"
                                                        : "");
}

std::vector<Item> itemsOf(const Function &function, const Node &node) {
  std::vector<Item> items;
  for (std::span<const NodeId> rest = function.operands(node); !rest.empty();) {
    const bool isPair = function.nodes[rest[0]].op == Op::Parts;
    items.push_back(isPair ? Item{complexOf(function.nodes[rest[1]].type), rest.subspan(1, 2)}
                           : Item{function.nodes[rest[0]].type, rest.first(1)});
    rest = rest.subspan(isPair ? 3 : 1);
  }
  return items;
}

} // namespace rpn
