// Replaces an array parameter by a scalar parameter for each element. A read at a literal index
// becomes that element's parameter, so the program can still run in vector lanes. The array is
// rebuilt from the parameters only if a use other than such a read or its length needs it.
#include "IR/ArrayWrites.h"
#include "Transform/Rewriter.h"
#include "Transform/Transforms.h"

namespace rpn {
namespace {

class Spreader {
public:
  Spreader(const Function &main, std::size_t position, std::size_t length)
      : main(main), position(position), length(length), type(main.params[position].type),
        rewriter(main) {}

  Function run(NameTable &names) {
    std::vector<Port> ports(length, main.params[position]);
    for (std::size_t i = 0; i < length; ++i) {
      ports[i].name =
          names.intern(std::string(names[ports[i].name]) + '[' + std::to_string(i) + ']');
      ports[i].type = elementOf(type);
    }
    std::vector<Port> &params = rewriter.to.params;
    params.insert(params.erase(params.begin() + static_cast<std::ptrdiff_t>(position)),
                  ports.begin(), ports.end());
    const NodeId array = isNeededWhole() ? addArray() : NodeId::None;
    for (const NodeId id : main.nodes.ids()) {
      rewriter.startAt(id);
      const Node &node = main.nodes[id];
      if (isSpread(id))
        rewriter.values[id] = array;
      else if (node.op == Op::Length && isSpread(node.array()))
        rewriter.values[id] = rewriter.integer(static_cast<std::int64_t>(length));
      else if (const std::optional<std::size_t> element = knownElement(node))
        rewriter.values[id] = rewriter.param(position + *element, node.type);
      else if (node.op == Op::Param && node.index() > position)
        rewriter.values[id] = rewriter.param(node.index() + length - 1, node.type);
      else
        rewriter.copy(id);
    }
    return rewriter.finish();
  }

private:
  [[nodiscard]] bool isSpread(NodeId id) const {
    const Node &root = main.nodes[rootOf(main, id)];
    return root.op == Op::Param && root.index() == position;
  }

  [[nodiscard]] std::optional<std::size_t> knownElement(const Node &node) const {
    if (node.op != Op::Element || !isSpread(node.array()))
      return std::nullopt;
    const Node &index = main.nodes[rootOf(main, node.position())];
    const bool isKnown = index.op == Op::Int && static_cast<std::size_t>(index.bits()) < length;
    return isKnown ? std::optional<std::size_t>(index.bits()) : std::nullopt;
  }

  [[nodiscard]] bool isNeededWhole() const {
    return std::ranges::any_of(main.nodes, [&](const Node &node) {
      return !node.isAlias() && node.op != Op::Length && !knownElement(node) &&
             std::ranges::any_of(main.operands(node), [&](NodeId id) { return isSpread(id); });
    });
  }

  NodeId addArray() {
    std::vector<NodeId> elements(length);
    for (std::size_t i = 0; i < length; ++i)
      elements[i] = rewriter.param(position + i, elementOf(type));
    return rewriter.add({Op::ArrayOf, type}, elements);
  }

  const Function &main;
  const std::size_t position;
  const std::size_t length;
  const Type type;
  Rewriter rewriter;
};

} // namespace

bool spreadParam(Module &module, std::string_view name, std::size_t length) {
  const Function &main = module.main();
  const auto found = std::ranges::find_if(main.params, [&](const Port &param) {
    return isArray(param.type) && param.part == Port::Part::Whole &&
           module.names[param.name] == name;
  });
  if (found == main.params.end() || length == 0)
    throwError(Diag::BadOption, {"a derivative by the elements of " + quote(name) +
                                 " needs an array parameter of that name, which is not empty"});
  module.main() = Spreader(main, found - main.params.begin(), length).run(module.names);
  return true;
}

} // namespace rpn
