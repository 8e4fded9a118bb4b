#include "Emit/CInterface.h"

#include "IR/Effects.h"
#include "IR/Printer.h"

#include <dlfcn.h>
#include <set>

namespace rpn {

bool isCIdentifier(std::string_view name) { return printName(name) == name; }

/// Names that cannot even be a parameter's: keywords, types and macros.
static bool isCWord(const std::string &name) {
  static constexpr std::string_view words =
      " alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl "
      "concept const const_cast consteval constexpr constinit continue co_await co_return co_yield "
      "decltype default delete do double dynamic_cast else enum explicit export extern false float "
      "for friend goto if inline int long mutable namespace new noexcept not not_eq nullptr "
      "operator or or_eq private protected public register reinterpret_cast requires restrict "
      "return short signed sizeof static static_assert static_cast struct switch template this "
      "thread_local throw true try typedef typeid typename typeof union unsigned using virtual "
      "void volatile while xor xor_eq "
      "I NAN INFINITY HUGE_VAL NULL EOF FILE BUFSIZ RAND_MAX complex imaginary errno linux unix "
      "stdin stdout stderr noreturn math_errhandling jmp_buf va_list ";
  for (const char *prefix : {"__", "rpn_", "RPN_", "M_", "FP_", "DBL_", "FLT_", "INT", "UINT"})
    if (name.starts_with(prefix))
      return true;
  return words.find(' ' + name + ' ') != std::string_view::npos ||
         (name.size() > 1 && name[0] == '_' && name[1] >= 'A' && name[1] <= 'Z') ||
         (name.ends_with("_t") && (name.starts_with("int") || name.starts_with("uint") ||
                                   name == "size_t" || name == "ptrdiff_t" || name == "wchar_t"));
}

bool isReservedInC(const std::string &name) {
  // Function-like macros, and what the C library links statically.
  static constexpr std::string_view others =
      " main assert offsetof va_start va_arg va_end va_copy fpclassify isfinite isnormal signbit "
      "isgreater isgreaterequal isless islessequal islessgreater isunordered issubnormal iszero "
      "alloca atexit at_quick_exit pthread_atfork sigsetjmp ";
  if (isCWord(name) || name.starts_with('_') ||
      others.find(' ' + name + ' ') != std::string_view::npos)
    return true;
  // The library knows its own names best. The handle of libm reaches libc too.
  static void *const library = dlopen("libm.so.6", RTLD_LAZY);
  return dlsym(library, name.c_str()) != nullptr;
}

static bool holdsOnlyDefinitions(const Module &module) {
  const Function &main = module.main();
  return module.functions.size() > 1 && main.results.empty() && main.params.empty() &&
         std::ranges::none_of(main.nodes, [](const Node &node) {
           return node.op == Op::Print || node.op == Op::Call;
         });
}

Interface planInterface(const Module &module, const Source &source, const std::string &name,
                        bool isArray) {
  if (isArray && name.empty())
    throwError(Diag::BadOption, {"an array kernel needs a name"});
  Interface interface;
  const bool isLibrary = !isArray && holdsOnlyDefinitions(module);
  interface.hasMain = name.empty() && !isLibrary;
  std::set<std::string> taken;
  for (const FunctionId id : module.functions.ids()) {
    const Function &function = module.functions[id];
    const bool isTopLevel = id == FunctionId::Main;
    if (!function.isExtern() &&
        (interface.hasMain || (isTopLevel && isLibrary) || module.isDerivative(function)))
      continue;
    const std::string symbol = isTopLevel ? name : std::string(module.names[function.name]);
    const SourceRange at = isTopLevel ? SourceRange::nowhere() : function.range;
    if (!isCIdentifier(symbol))
      throwError(source, at, Diag::InvalidExport, {quote(symbol)});
    if (function.isExtern() ? isCWord(symbol) || symbol == "main" : isReservedInC(symbol))
      throwError(source, at, Diag::ReservedExport, {quote(symbol)});
    if (!taken.insert(symbol).second)
      throwError(source, at, Diag::DuplicateExport, {quote(symbol)});
    if (isTopLevel && isArray)
      taken.insert((interface.kernelName = symbol) + "_strided");
    else if (!function.isExtern())
      interface.exports.push_back({symbol, id});
  }
  return interface;
}

std::string cTypeOf(Type type) {
  switch (type) {
  case Type::Int: return "int64_t ";
  case Type::Float: return "double ";
  case Type::IntArray: return "int64_t *";
  case Type::FloatArray: return "double *";
  case Type::String: return "const char *";
  default: return "void ";
  }
}

namespace {
/// The parameters of a C function, each with a name of its own.
class ParameterList {
public:
  ParameterList(const Module &module, bool plainNames) : module(module), plainNames(plainNames) {}

  void add(const std::string &type, std::string name) {
    while (!taken.insert(name).second)
      name += '_';
    list += (list.empty() ? "" : ", ") + type + name;
  }
  [[nodiscard]] std::string nameFor(const Port &port, char letter, std::size_t position) const {
    const std::string name(port.name == NameId::None ? "result" : module.names[port.name]);
    return plainNames || !isCIdentifier(name) || isCWord(name) ? letter + std::to_string(position)
                                                               : name;
  }
  [[nodiscard]] std::string text() const { return '(' + (list.empty() ? "void" : list) + ')'; }

private:
  const Module &module;
  bool plainNames;
  std::set<std::string> taken;
  std::string list;
};
} // namespace

std::string cPrototype(const Module &module, const Export &exported, bool plainNames) {
  const Function &function = module.functions[exported.function];
  ParameterList list(module, plainNames);
  for (std::size_t i = 0; i < function.params.size(); ++i) {
    const Port &param = function.params[i];
    list.add(cTypeOf(param.type), list.nameFor(param, 'p', i));
    if (isArray(param.type))
      list.add(cTypeOf(Type::Int), list.nameFor(param, 'p', i) + "_length");
  }
  const bool returnsResult = function.results.size() == 1;
  for (std::size_t i = 0; !returnsResult && i < function.results.size(); ++i)
    list.add(cTypeOf(arrayOf(function.results[i].type)), list.nameFor(function.results[i], 'r', i));
  return cTypeOf(returnsResult ? function.resultType() : Type::Void) + exported.name + list.text();
}

std::string cKernelPrototype(const Module &module, const std::string &name, bool isStrided,
                             bool plainNames) {
  ParameterList list(module, plainNames);
  list.add("size_t ", "rows");
  std::size_t position = 0;
  for (const auto *ports : {&module.main().params, &module.main().results}) {
    for (const Port &port : *ports) {
      const std::string column = list.nameFor(port, 'p', position++);
      list.add((ports == &module.main().params ? "const " : "") + cTypeOf(arrayOf(port.type)),
               column);
      if (isStrided)
        list.add("ptrdiff_t ", column + "_stride");
    }
  }
  return "void " + name + (isStrided ? "_strided" : "") + list.text();
}

std::string emitHeader(const Module &module, const Interface &interface) {
  const std::string &kernel = interface.kernelName;
  if (interface.exports.empty() && kernel.empty())
    throwError(Diag::NothingExported);
  const std::string guard =
      "RPN_GENERATED_" + (kernel.empty() ? interface.exports.front().name : kernel) + "_H";
  std::string text = "/* Generated by rpn-llc. Link with the object and -lm. */\n#ifndef " + guard +
                     "\n#define " + guard +
                     "\n\n#include <stddef.h>\n#include <stdint.h>\n\n"
                     "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n";
  if (!kernel.empty())
    text +=
        "/* An output may be one of the inputs. An error leaves the rows before it written. */\n" +
        cKernelPrototype(module, kernel, false, false) +
        ";\n/* Strides are in bytes and may be negative; 0 gives every row the same input. */\n" +
        cKernelPrototype(module, kernel, true, false) + ";\n";
  for (const Export &exported : interface.exports)
    text += cPrototype(module, exported, false) + ";\n";
  for (const FunctionId id : module.functions.ids()) {
    const Export needed{std::string(module.names[module.functions[id].name]), id};
    if (module.functions[id].isExtern() && !isReservedInC(needed.name))
      text += "\n/* Yours to define. */\n" + cPrototype(module, needed, false) + ";\n";
  }
  return text + R"(
/* Called on a run-time error. The default prints the message and exits with status 1. Define your
   own to replace it; if yours returns, the failed call gives NaN, or 0 for an int. */
void rpn_runtime_error(const char *message);

#ifdef __cplusplus
}
#endif

#endif
)";
}

} // namespace rpn
