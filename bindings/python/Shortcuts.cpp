#include "Shortcuts.h"

#include "Operands.h"

#include <algorithm>

namespace rpn::python {

static constexpr std::size_t mostNames = 16;
static constexpr std::size_t mostEntries = 8;

void Shortcuts::add(const nb::tuple &kinds, const HostedProgram &hosted, nb::object dtype,
                    nb::handle reduction, nb::object axesFor) {
  Entry entry{{}, hosted.program, std::move(dtype), std::nullopt, std::move(axesFor)};
  for (const nb::handle kind : kinds)
    entry.kinds.push_back(nb::borrow(kind));
  if (!reduction.is_none())
    entry.reduction = nb::cast<Reduction>(reduction);
  std::erase_if(entries, [&](const auto &each) {
    return std::ranges::equal(each->kinds, entry.kinds, &nb::handle::is);
  });
  if (entries.size() == mostEntries)
    entries.erase(entries.begin());
  entries.push_back(std::make_shared<const Entry>(std::move(entry)));
}

nb::object Shortcuts::run(nb::handle values) const {
  try {
    if (nb::object result = tryToRun(values))
      return result;
  } catch (const Error &) {
    if (PyErr_Occurred())
      throw;
  }
  return nb::none();
}

nb::object Shortcuts::tryToRun(nb::handle values) const {
  const std::size_t count = names.size();
  const bool isDict = PyDict_CheckExact(values.ptr());
  if (entries.empty() || count > mostNames ||
      (!isDict && (!PyList_CheckExact(values.ptr()) || nb::len(values) != count)))
    return {};
  Operands operands(count, 1);
  std::array<nb::handle, mostNames> kinds;
  for (std::size_t i = 0; i < count; ++i) {
    const auto at = static_cast<Py_ssize_t>(i);
    const nb::object value =
        nb::borrow(isDict ? PyDict_GetItem(values.ptr(), PyTuple_GetItem(names.ptr(), at))
                          : PyList_GetItem(values.ptr(), at));
    kinds[i] = value ? operands.tryInput(value) : nb::handle();
    if (!kinds[i])
      return {};
  }
  const auto found = std::ranges::find_if(entries, [&](const auto &each) {
    return std::ranges::equal(each->kinds, std::span(kinds).first(count), &nb::handle::is);
  });
  if (found == entries.end())
    return {};
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): it keeps the entry alive.
  const std::shared_ptr<const Entry> entry = *found;
  if (entry->reduction)
    return operands.reduce(entry->program, *entry->reduction, entry->axesFor,
                           nb::make_tuple(entry->dtype))[0];
  nb::object result = operands.newOutput(entry->dtype);
  operands.map(entry->program);
  return result;
}

} // namespace rpn::python
