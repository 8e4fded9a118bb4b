#include "API/CBridge.h"
#include "Basic/SmallBuffer.h"
#include "Engine/Executable.h"
#include "Engine/Values.h"
#include "rpn/detail/Rules.h"

#include <cstdlib>
#include <cstring>

using namespace rpn;

rpn_program::rpn_program(Program compiled)
    : program(std::move(compiled)), functions(program.functions()) {
  auto view = [&](std::span<const Variable> list) {
    std::vector<rpn_variable> &views = variables.emplace_back();
    for (const Variable &variable : list)
      views.push_back({variable.name.c_str(), toC(variable.type)});
    return views.data();
  };
  view(program.params());
  view(program.results());
  for (const FunctionInfo &function : functions)
    functionViews.push_back({function.name.c_str(), view(function.params), function.params.size(),
                             view(function.results), function.results.size(),
                             function.isExtern ? 1 : 0});
  for (const Diagnostic &warning : program.warnings())
    warnings.push_back(toCView(warning));
}

template <class T>
static const T *listOf(const std::vector<T> *list, size_t *count) {
  if (count)
    *count = list ? list->size() : 0;
  return list ? list->data() : nullptr;
}

const char *rpn_version(void) { return version(); }

void rpn_allow_background_thread(int is_allowed) { allowBackgroundThread(is_allowed != 0); }

rpn_status rpn_compile(const char *text, size_t size, const rpn_options *options,
                       rpn_program **program, rpn_error **error) {
  return withStatus(error, [&] {
    requireArgument(program != nullptr, "the place for the program is NULL");
    *program = nullptr;
    requireArgument(text || size == 0, "the text is NULL");
    *program = new rpn_program(compile({text, size}, options ? options->options : Options()));
  });
}

void rpn_program_destroy(rpn_program *program) { delete program; }

const rpn_variable *rpn_program_params(const rpn_program *program, size_t *count) {
  return listOf(program ? program->variables.data() : nullptr, count);
}

const rpn_variable *rpn_program_results(const rpn_program *program, size_t *count) {
  return listOf(program ? &program->variables[1] : nullptr, count);
}

const rpn_function_info *rpn_program_functions(const rpn_program *program, size_t *count) {
  return listOf(program ? &program->functionViews : nullptr, count);
}

const rpn_diagnostic *rpn_program_warnings(const rpn_program *program, size_t *count) {
  return listOf(program ? &program->warnings : nullptr, count);
}

rpn_status rpn_program_function(const rpn_program *program, const char *name,
                                rpn_program **function, rpn_error **error) {
  return withStatus(error, [&] {
    requireArgument(program && name && function, "an argument is NULL");
    *function = nullptr;
    *function = new rpn_program(program->program.function(name));
  });
}

rpn_status rpn_program_call(const rpn_program *program, const double *arguments, size_t count,
                            double *result, rpn_error **error) {
  return withStatus(error, [&] {
    requireArgument(program && result && (arguments || count == 0), "an argument is NULL");
    *result = program->program(std::span(arguments, count));
  });
}

rpn_status rpn_program_run(const rpn_program *program, const rpn_value *arguments,
                           size_t argument_count, rpn_value *results, size_t result_count,
                           rpn_error **error) {
  return withStatus(error, [&] {
    requireArgument(program && (arguments || argument_count == 0) && (results || result_count == 0),
                    "an argument is NULL");
    checkRoomForResults(program->program, result_count);
    SmallBuffer<Value, 32> buffer(argument_count + result_count);
    Value *next = buffer.data();
    for (const rpn_value *end = arguments + argument_count; arguments != end;)
      *next++ = readFromC(arguments, end);
    if (detail::ProgramAccess::preparedOf(program->program).hasArrays)
      return writeResults(program->program.evaluate({buffer.data(), next}).values, results);
    const std::span values(next, program->program.results().size());
    program->program.run({buffer.data(), next}, values);
    writeResults(values, results);
  });
}

static std::vector<ValueType> typesFor(std::string_view letters) {
  std::vector<ValueType> types;
  for (const char letter : letters) {
    const bool isCapital = letter >= 'A' && letter <= 'Z';
    const auto *found = std::ranges::find(typeTable, detail::toLower(letter), &TypeInfo::letter);
    requireArgument(found != std::end(typeTable),
                    "the letters of a signature are i, f, s, z and c, or their capitals");
    types.push_back(publicType(isCapital ? found->array : found->element));
    types.insert(types.end(), isCapital ? 1 : 0, ValueType::Int);
  }
  return types;
}

rpn_status rpn_program_pointer(const rpn_program *program, const char *signature, rpn_code *code,
                               rpn_error **error) {
  return withStatus(error, [&] {
    requireArgument(program && signature && code, "an argument is NULL");
    const std::string_view letters = signature;
    const std::size_t colon = letters.find(':');
    requireArgument(colon != std::string_view::npos, "a signature has a ':' before its results");
    *code = reinterpret_cast<rpn_code>(detail::ProgramAccess::pointer(
        program->program, typesFor(letters.substr(0, colon)), typesFor(letters.substr(colon + 1))));
  });
}

rpn_status rpn_emit(const char *text, size_t size, const rpn_options *options, rpn_output kind,
                    char **output, size_t *output_size, rpn_error **error) {
  return withStatus(error, [&] {
    requireArgument((text || size == 0) && output && output_size, "an argument is NULL");
    *output = nullptr;
    rpn_options chosen = options ? *options : rpn_options();
    chosen.emit.output = fromC(kind);
    const std::string bytes = emit({text, size}, chosen.emit, chosen.options);
    *output = static_cast<char *>(std::malloc(bytes.size() + 1));
    if (!*output)
      throw std::bad_alloc();
    std::memcpy(*output, bytes.c_str(), bytes.size() + 1);
    *output_size = bytes.size();
  });
}
