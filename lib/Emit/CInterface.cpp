#include "Emit/CInterface.h"

#include "Emit/CNames.h"
#include "IR/Effects.h"

#include <set>

namespace rpn {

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
    if (!function.isExtern() && (interface.hasMain || (isTopLevel && isLibrary) ||
                                 function.isGenerated || function.isReplaced))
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
  const std::string name(infoOf(type).cName);
  return name.ends_with('*') ? name : name + ' ';
}

std::string cNameOf(const std::string &symbol) {
  return isDeclaredByCHeaders(symbol) ? "rpn_export_" + symbol : symbol;
}

std::string cLabelFor(const std::string &symbol) { return " __asm__(\"" + symbol + "\")"; }

namespace {
/// The parameters of a C function, with their names made unique.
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
  const std::vector<Port> params = wholePorts(function.params);
  const std::vector<Port> results = wholePorts(function.results);
  for (std::size_t i = 0; i < params.size(); ++i) {
    const Port &param = params[i];
    list.add((param.isReadOnly ? "const " : "") + cTypeOf(param.type), list.nameFor(param, 'p', i));
    if (isArray(param.type))
      list.add(cTypeOf(Type::Int), list.nameFor(param, 'p', i) + "_length");
  }
  const bool returnsResult = results.size() == 1;
  for (std::size_t i = 0; !returnsResult && i < results.size(); ++i)
    list.add(cTypeOf(arrayOf(results[i].type)), list.nameFor(results[i], 'r', i));
  return cTypeOf(returnsResult ? results[0].type : Type::Void) + cNameOf(exported.name) +
         list.text();
}

std::string cKernelPrototype(const Module &module, const std::string &name, bool isStrided,
                             bool plainNames) {
  ParameterList list(module, plainNames);
  list.add("size_t ", "rows");
  std::size_t position = 0;
  for (const auto *ports : {&module.main().params, &module.main().results}) {
    for (const Port &port : wholePorts(*ports)) {
      const std::string column = list.nameFor(port, 'p', position++);
      list.add((ports == &module.main().params ? "const " : "") + cTypeOf(infoOf(port.type).array),
               column);
      if (isArray(port.type))
        list.add(cTypeOf(Type::Int), column + "_length");
      else if (isStrided)
        list.add("ptrdiff_t ", column + "_stride");
    }
  }
  return "void " + cNameOf(name + (isStrided ? "_strided" : "")) + list.text();
}

/// The declaration of `symbol` in a header. If a type has the same name, the function is called
/// through a function-like macro, which leaves uses of the type alone.
static std::string declare(const std::string &symbol, const std::string &prototype) {
  if (cNameOf(symbol) == symbol)
    return prototype + ";\n";
  return prototype + cLabelFor(symbol) + ";\n#define " + symbol + "(...) " + cNameOf(symbol) +
         "(__VA_ARGS__)\n";
}

/// Adds to `names` those function and parameter names of a prototype that may be macros where the
/// header is included.
static void findPossibleMacros(std::string_view prototype, std::set<std::string> &names) {
  for (std::size_t end = 0; (end = prototype.find_first_of("(,)", end + 1)) < prototype.size();) {
    const std::size_t begin = prototype.find_last_of(" *(", end - 1) + 1;
    const std::string_view name = prototype.substr(begin, end - begin);
    if (mayBeCMacro(name) && !name.starts_with("rpn_export_"))
      names.emplace(name);
  }
}

/// Declares each function, with any macro that would garble its names undefined for the duration.
static std::string declareAll(const Module &module, const Interface &interface) {
  std::string text;
  std::set<std::string> possibleMacros;
  auto add = [&](const char *comment, const std::string &symbol, const std::string &prototype) {
    findPossibleMacros(prototype, possibleMacros);
    text += comment + declare(symbol, prototype);
  };
  if (const std::string &kernel = interface.kernelName; !kernel.empty()) {
    add("/* An output may be one of the inputs. An error leaves the rows before it written. */\n",
        kernel, cKernelPrototype(module, kernel, false, false));
    add("/* Strides are in bytes and may be negative; 0 gives every row the same input. */\n",
        kernel + "_strided", cKernelPrototype(module, kernel, true, false));
  }
  for (const Export &exported : interface.exports)
    add("", exported.name, cPrototype(module, exported, false));
  for (const FunctionId id : module.functions.ids()) {
    const Export needed{std::string(module.names[module.functions[id].name]), id};
    if (module.functions[id].isExtern() && !isReservedInC(needed.name))
      add("\n/* Yours to define. */\n", needed.name, cPrototype(module, needed, false));
  }
  if (possibleMacros.empty())
    return text;
  std::string before = "/* In case these names are macros. */\n";
  text += '\n';
  for (const std::string &name : possibleMacros) {
    before += "#pragma push_macro(\"" + name + "\")\n";
    before += "#undef " + name + '\n';
    text += "#pragma pop_macro(\"" + name + "\")\n";
  }
  return before + '\n' + text;
}

std::string cComplexTypes(const Module &module) {
  auto passesComplex = [](const Function &function) {
    return std::ranges::any_of(wholePorts(columnsOf(function)), holdsComplex, &Port::type);
  };
  if (std::ranges::none_of(module.functions, passesComplex))
    return "";
  return R"(#ifdef __cplusplus
#include <complex>
/* Both targets pass these just as they pass C's. */
typedef std::complex<double> rpn_complex_double;
typedef std::complex<float> rpn_complex_float;
#ifdef __clang__
#pragma clang diagnostic ignored "-Wreturn-type-c-linkage"
#endif
#else
typedef double _Complex rpn_complex_double;
typedef float _Complex rpn_complex_float;
#endif

)";
}

std::string emitHeader(const Module &module, const Interface &interface) {
  const std::string &kernel = interface.kernelName;
  if (interface.exports.empty() && kernel.empty())
    throwError(Diag::NothingExported);
  const std::string guard =
      "RPN_GENERATED_" + (kernel.empty() ? interface.exports.front().name : kernel) + "_H";
  const std::string text =
      "/* Generated by rpn-llc. Link with the object and -lm. */\n#ifndef " + guard + "\n#define " +
      guard + "\n\n#include <stddef.h>\n#include <stdint.h>\n\n" + cComplexTypes(module) +
      "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n" + declareAll(module, interface);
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
