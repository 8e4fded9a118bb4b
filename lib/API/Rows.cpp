// The calls of a Program over columns and views.
#include "Array/Arguments.h"
#include "Array/Columns.h"
#include "Array/Elements.h"

namespace rpn {

using detail::ProgramAccess;

void Program::map(std::span<const Column> inputs, std::span<const OutColumn> outputs,
                  MapOptions options) const {
  mapArrays(ColumnCall(ProgramAccess::executableOf(*this), inputs, outputs, options, false).call);
}

std::vector<Value> Program::reduce(Reduction reduction, std::span<const Column> inputs,
                                   MapOptions options) const {
  Executable &executable = ProgramAccess::executableOf(*this);
  return reduceColumns(ColumnCall(executable, inputs, {}, options, true).call, reduction)
      .finish(TotalChecks::of(executable.program.module));
}

namespace {
/// The public API's views, converted for a Broadcast. The views must outlive this object.
class ViewCall {
  Arena arena;

public:
  ViewCall(std::span<const Variable> params, const std::vector<View> &inputs,
           const std::vector<OutView> &views)
      : broadcast(inputs.size()), outputs(arena.make<ArrayView>(views.size())) {
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      const View &input = inputs[i];
      if (input.scalar)
        broadcast.addInput(*input.scalar);
      else if (i < params.size() && isArray(params[i].type))
        broadcast.addInput(arrayArgument(params[i], arrayOf(input), arena));
      else
        broadcast.addInput(arrayOf(input));
    }
    std::ranges::transform(views, outputs.begin(),
                           [&](const OutView &each) { return arrayOf(each); });
  }

  detail::Broadcast broadcast;
  std::span<ArrayView> outputs;

private:
  template <class AnyView>
  ArrayView arrayOf(const AnyView &view) {
    ArrayView array{const_cast<char *>(static_cast<const char *>(view.data)), view.element,
                    view.shape, view.strides};
    if (!view.data && std::ranges::count(view.shape, 0) == 0)
      throwError(Diag::BadOption, {"a view has elements, but its data is null"});
    if (view.strides.size() == view.shape.size())
      return array;
    if (!view.strides.empty())
      throwError(Diag::BadOption, {"a view needs a stride for each of its axes, or none"});
    const std::span strides = arena.make<std::ptrdiff_t>(view.shape.size());
    std::size_t stride = sizeOf(view.element);
    for (std::size_t axis = strides.size(); axis-- != 0; stride *= view.shape[axis])
      strides[axis] = static_cast<std::ptrdiff_t>(stride);
    array.strides = strides;
    return array;
  }
};
} // namespace

void Program::mapViews(const std::vector<View> &inputs, const std::vector<OutView> &outputs,
                       unsigned threads) const {
  ViewCall call(params(), inputs, outputs);
  call.broadcast.map(*this, call.outputs, threads);
}

void Program::reduceViews(Reduction reduction, const std::vector<std::size_t> &axes,
                          const std::vector<View> &inputs, const std::vector<OutView> &outputs,
                          unsigned threads) const {
  const ViewCall call(params(), inputs, outputs);
  call.broadcast.reduce(*this, reduction, axes, call.outputs, threads);
}

} // namespace rpn
