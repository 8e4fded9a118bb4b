#include "Callbacks.h"

#include "Platform/Cancellation.h"

#include <array>

namespace rpn_muparser {
namespace {

using mu::ParserCallback;
using Site = Callbacks::Site;
using Variable = Callbacks::Variable;

template <bool HasUserData, class... Arguments>
double invoke(const ParserCallback &callback, Arguments... arguments) {
  if constexpr (HasUserData)
    return invoke<false>(callback, callback.GetUserData(), arguments...);
  else
    return reinterpret_cast<double (*)(Arguments...)>(callback.GetAddr())(arguments...);
}

template <Form TheForm, bool HasUserData, std::size_t... I>
double call(const void *data, [[maybe_unused]] const double *numbers) {
  const Site &site = *static_cast<const Site *>(data);
  if (site.owner->thrown)
    return NAN;
  try {
    if constexpr (TheForm == Form::List)
      return invoke<HasUserData>(site.callback, numbers, site.count);
    else if constexpr (TheForm == Form::Bulk)
      return invoke<HasUserData>(site.callback, site.owner->row(), 0, numbers[I]...);
    else if constexpr (TheForm == Form::String)
      return invoke<HasUserData>(site.callback, site.string.c_str(), numbers[I]...);
    else
      return invoke<HasUserData>(site.callback, numbers[I]...);
  } catch (...) {
    rpn::rethrowIfThreadIsEnding();
    site.owner->thrown = std::current_exception();
    return NAN;
  }
}

template <Form TheForm, bool HasUserData, std::size_t... I>
constexpr auto callOf(std::index_sequence<I...>) {
  return call<TheForm, HasUserData, I...>;
}

/// The instances of call(), indexed by the number of numeric arguments.
template <Form TheForm, bool HasUserData>
constexpr auto calls = []<std::size_t... Count>(std::index_sequence<Count...>) {
  return std::array{callOf<TheForm, HasUserData>(std::make_index_sequence<Count>())...};
}(std::make_index_sequence<11>());

template <bool HasUserData>
auto chooseCall(Form form, std::size_t count) {
  return form == Form::List     ? call<Form::List, HasUserData>
         : form == Form::Bulk   ? calls<Form::Bulk, HasUserData>[count]
         : form == Form::String ? calls<Form::String, HasUserData>[count]
                                : calls<Form::Plain, HasUserData>[count];
}

double load(const void *data, const double * /*arguments*/) {
  return **static_cast<double *const *>(data);
}

double store(const void *data, const double *value) {
  const Variable &variable = *static_cast<const Variable *>(data);
  if (!variable.owner->thrown)
    *variable.current = *value;
  return *value;
}

} // namespace

Form formOf(const ParserCallback &callback) {
  return callback.GetCode() == mu::cmFUNC_BULK  ? Form::Bulk
         : callback.GetCode() == mu::cmFUNC_STR ? Form::String
         : callback.GetArgc() < 0               ? Form::List
                                                : Form::Plain;
}

rpn::detail::NativeFunction Callbacks::bind(const ParserCallback &callback, std::size_t count,
                                            string_type string) {
  const auto choose = callback.GetUserData() ? chooseCall<true> : chooseCall<false>;
  sites.push_front({callback, static_cast<int>(count), this, std::move(string)});
  return {choose(formOf(callback), count), &sites.front()};
}

rpn::detail::NativeFunction Callbacks::bindLoad(double *address) {
  variables.push_front({address, address, this});
  return {
      .call = load, .data = static_cast<const void *>(&variables.front().current), .isLoad = true};
}

rpn::detail::NativeFunction Callbacks::bindStore(double *address) {
  variables.push_front({address, address, this});
  return {store, &variables.front()};
}

} // namespace rpn_muparser
