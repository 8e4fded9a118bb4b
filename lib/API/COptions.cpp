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

/// Sets `field` to what `value` stands for among `choices`.
template <class T>
static void
choose(T &field, std::uint64_t value,
       std::initializer_list<std::pair<std::uint64_t, std::type_identity_t<T>>> choices) {
  const auto found = std::ranges::find(choices, value, &std::pair<std::uint64_t, T>::first);
  requireArgument(found != choices.end(), "the value is out of range");
  field = found->second;
}

static void setFlag(bool &field, std::uint64_t value) {
  choose(field, value, {{0, false}, {1, true}});
}

static std::string orEmpty(const char *text) { return text ? text : ""; }

rpn_options *rpn_options_create(void) { return new (std::nothrow) rpn_options; }

void rpn_options_destroy(rpn_options *options) { delete options; }

rpn_status rpn_options_set(rpn_options *options, rpn_option option, uint64_t value) {
  return change(options, [&](Options &to) {
    switch (option) {
    case RPN_OPTION_SYNTAX:
      return choose(to.syntax, value,
                    {{RPN_SYNTAX_AUTO, Syntax::Auto},
                     {RPN_SYNTAX_POSTFIX, Syntax::Postfix},
                     {RPN_SYNTAX_INFIX, Syntax::Infix},
                     {RPN_SYNTAX_IR, Syntax::IR},
                     {RPN_SYNTAX_MUPARSER, Syntax::MuParser}});
    case RPN_OPTION_ENGINE:
      return choose(to.engine, value,
                    {{RPN_ENGINE_AUTO, Engine::Auto},
                     {RPN_ENGINE_INTERPRETER, Engine::Interpreter},
                     {RPN_ENGINE_JIT, Engine::JIT},
                     {RPN_ENGINE_QUICK, Engine::Quick}});
    case RPN_OPTION_MATH:
      return choose(to.math, value,
                    {{RPN_MATH_STRICT, Math::Strict},
                     {RPN_MATH_STANDARD, Math::Standard},
                     {RPN_MATH_FAST, Math::Fast}});
    case RPN_OPTION_WARNINGS:
      return choose(to.warnings, value,
                    {{RPN_WARNINGS_REPORT, Warnings::Report},
                     {RPN_WARNINGS_ERROR, Warnings::Error},
                     {RPN_WARNINGS_OFF, Warnings::Off}});
    case RPN_OPTION_OPT_LEVEL: return choose(to.optLevel, value, {{0, 0}, {1, 1}, {2, 2}, {3, 3}});
    case RPN_OPTION_WRAP:
      return choose(to.overflow, value, {{0, Overflow::Error}, {1, Overflow::Wrap}});
    case RPN_OPTION_PRECISION:
      return choose(to.precision, value, {{32, Precision::Single}, {64, Precision::Double}});
    case RPN_OPTION_CHECK_FINITE: return setFlag(to.checkFinite, value);
    case RPN_OPTION_ARRAY: return setFlag(options->emit.array, value);
    case RPN_OPTION_DEBUG_INFO: return setFlag(to.debugInfo, value);
    case RPN_OPTION_PERF_MAP: return setFlag(to.perfMap, value);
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
      types.push_back(numberTypeFromC(type));
    auto call = [=, failure = "the host function '" + std::string(name) +
                              "' failed"](std::span<const Value> arguments) {
      SmallBuffer<rpn_value, 16> converted(2 * arguments.size());
      rpn_value *next = converted.data();
      for (const Value &argument : arguments)
        writeToC(next, argument);
      std::array<rpn_value, 2> parts{{{result, {}}, {result, {}}}};
      if (callback(user, converted.data(), parts.data()) != 0)
        throw HostFailure(failure);
      const rpn_value *first = parts.data();
      return readFromC(first, first + parts.size());
    };
    to.functions.emplace_back(name, types, numberTypeFromC(result), call,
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
