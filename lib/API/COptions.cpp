#include "API/CBridge.h"
#include "Basic/SmallBuffer.h"

#include <algorithm>

using namespace rpn;

template <class Change>
static rpn_status change(rpn_options *handle, Change apply) {
  return withStatus(nullptr, [&] {
    requireArgument(handle != nullptr, "the options are NULL");
    apply(handle->options);
  });
}

/// The C enumerators stand in the order of the C++ ones.
template <class T>
static void choose(T &field, std::uint64_t value, T last) {
  requireArgument(value <= static_cast<std::uint64_t>(last), "the value is out of range");
  field = static_cast<T>(value);
}

static std::string orEmpty(const char *text) { return text ? text : ""; }

rpn_options *rpn_options_create(void) { return new (std::nothrow) rpn_options; }

void rpn_options_destroy(rpn_options *options) { delete options; }

rpn_status rpn_options_set(rpn_options *options, rpn_option option, uint64_t value) {
  return change(options, [&](Options &to) {
    switch (option) {
    case RPN_OPTION_SYNTAX: return choose(to.syntax, value, Syntax::IR);
    case RPN_OPTION_ENGINE: return choose(to.engine, value, Engine::JIT);
    case RPN_OPTION_OPT_LEVEL: return choose(to.optLevel, value, 3);
    case RPN_OPTION_MATH: return choose(to.math, value, Math::Fast);
    case RPN_OPTION_WRAP: return choose(to.overflow, value, Overflow::Wrap);
    case RPN_OPTION_CHECK_FINITE: return choose(to.checkFinite, value, true);
    case RPN_OPTION_ARRAY: return choose(options->emit.array, value, true);
    case RPN_OPTION_DEBUG_INFO: return choose(to.debugInfo, value, true);
    case RPN_OPTION_PERF_MAP: return choose(to.perfMap, value, true);
    case RPN_OPTION_WARNINGS: return choose(to.warnings, value, Warnings::Off);
    case RPN_LIMIT_SOURCE_BYTES: to.limits.sourceBytes = value; return;
    case RPN_LIMIT_NODES: to.limits.nodes = value; return;
    case RPN_LIMIT_ARRAY_BYTES: to.limits.arrayBytes = value; return;
    case RPN_LIMIT_CALL_DEPTH: to.limits.callDepth = value; return;
    case RPN_LIMIT_STEPS: to.limits.steps = value; return;
    }
    requireArgument(false, "the option is unknown");
  });
}

rpn_status rpn_options_set_file_name(rpn_options *options, const char *name) {
  return change(options, [&](Options &to) { to.fileName = name ? name : Options().fileName; });
}

rpn_status rpn_options_set_print(rpn_options *options, rpn_print_callback *print, void *user) {
  return change(options, [&](Options &to) {
    to.print = nullptr;
    if (print)
      to.print = [=](std::string_view line) {
        if (print(user, line.data(), line.size()) != 0)
          throw HostFailure("the print callback failed");
      };
  });
}

rpn_status rpn_options_set_poll(rpn_options *options, rpn_poll_callback *poll, void *user) {
  return change(options, [&](Options &to) {
    to.poll = nullptr;
    if (poll)
      to.poll = [=] {
        if (poll(user) != 0)
          throw HostFailure("the host stopped the program");
      };
  });
}

rpn_status rpn_options_set_on_warning(rpn_options *options, rpn_warning_callback *on_warning,
                                      void *user) {
  return change(options, [&](Options &to) {
    to.onWarning = nullptr;
    if (on_warning)
      to.onWarning = [=](const Diagnostic &warning) {
        const rpn_diagnostic view = toCView(warning);
        if (on_warning(user, &view, warning.toString().c_str()) != 0)
          throw HostFailure("the warning callback failed");
      };
  });
}

rpn_status rpn_options_add_param(rpn_options *options, const char *declaration) {
  return change(options, [&](Options &to) {
    requireArgument(declaration != nullptr, "the declaration is NULL");
    to.params.emplace_back(declaration);
  });
}

rpn_status rpn_options_add_grad(rpn_options *options, const char *const *names, size_t count) {
  return change(options, [&](Options &to) {
    requireArgument(names && std::count(names, names + count, nullptr) == 0, "a name is NULL");
    to.gradients.emplace_back(names, names + count);
  });
}

rpn_status rpn_options_add_function(rpn_options *options, const char *name, const rpn_type *params,
                                    size_t param_count, rpn_type result, int is_pure,
                                    rpn_host_callback *callback, void *user) {
  return change(options, [&](Options &to) {
    requireArgument(name && callback && (params || param_count == 0), "an argument is NULL");
    std::vector<ValueType> types;
    for (const rpn_type type : std::span(params, param_count))
      types.push_back(fromC({type, {}}).type());
    auto call = [=, failure = "the host function '" + std::string(name) +
                              "' failed"](std::span<const Value> arguments) {
      SmallBuffer<rpn_value, 8> buffer(arguments.size());
      rpn_value *converted = buffer.data();
      for (std::size_t i = 0; i < arguments.size(); ++i)
        converted[i] = toC(arguments[i]);
      rpn_value value{result, {}};
      if (callback(user, converted, &value) != 0)
        throw HostFailure(failure);
      return fromC(value);
    };
    to.functions.emplace_back(name, types, fromC({result, {}}).type(), call,
                              is_pure != 0 ? Purity::Pure : Purity::Impure);
  });
}

rpn_status rpn_options_set_target(rpn_options *options, const char *target, const char *cpu) {
  return change(options, [&](Options &) {
    options->emit.target = orEmpty(target);
    options->emit.cpu = orEmpty(cpu);
  });
}

rpn_status rpn_options_set_export_name(rpn_options *options, const char *name) {
  return change(options, [&](Options &) { options->emit.name = orEmpty(name); });
}
