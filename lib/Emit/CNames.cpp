#include "Emit/CNames.h"

#include "Emit/CLibraryNames.h"
#include "IR/Printer.h"

#include <vector>

namespace rpn {

/// Keywords of C and C++, and macros and types that act as such.
static constexpr std::string_view languageWords =
    "alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl "
    "concept const const_cast consteval constexpr constinit continue co_await co_return co_yield "
    "decltype default delete do double dynamic_cast else enum explicit export extern false float "
    "for friend goto if inline int long mutable namespace new noexcept not not_eq nullptr "
    "operator or or_eq private protected public register reinterpret_cast requires restrict "
    "return short signed sizeof static static_assert static_cast struct switch template this "
    "thread_local throw true try typedef typeid typename typeof union unsigned using virtual void "
    "volatile while xor xor_eq I NAN INFINITY HUGE_VAL NULL EOF FILE BUFSIZ RAND_MAX complex "
    "imaginary errno linux unix stdin stdout stderr noreturn math_errhandling jmp_buf va_list ";

/// Function-like macros, and what the C library links statically.
static constexpr std::string_view otherReservedNames =
    "main assert offsetof va_start va_arg va_end va_copy fpclassify isfinite isnormal signbit "
    "isgreater isgreaterequal isless islessequal islessgreater isunordered issubnormal iszero "
    "alloca atexit at_quick_exit pthread_atfork sigsetjmp ";

static std::vector<std::string_view> splitAndSort(std::string_view list) {
  std::vector<std::string_view> names;
  for (; !list.empty(); list.remove_prefix(names.back().size() + 1))
    names.push_back(list.substr(0, list.find(' ')));
  std::ranges::sort(names);
  return names;
}

template <const std::string_view &List>
static bool isIn(std::string_view name) {
  static const std::vector<std::string_view> names = splitAndSort(List);
  return std::ranges::binary_search(names, name);
}

static bool isMathFunction(std::string_view name) {
  for (std::size_t stem = 1; stem < name.size(); ++stem)
    if (isIn<cFloatSuffixes>(name.substr(stem)) && isIn<cMathFunctions>(name.substr(0, stem)))
      return true;
  return isIn<cMathFunctions>(name);
}

bool isCIdentifier(std::string_view name) { return printName(name) == name; }

bool isCWord(std::string_view name) {
  for (const char *prefix : {"__", "rpn_", "RPN_", "M_", "FP_", "DBL_", "FLT_", "INT", "UINT"})
    if (name.starts_with(prefix))
      return true;
  return isIn<languageWords>(name) ||
         (name.size() > 1 && name[0] == '_' && name[1] >= 'A' && name[1] <= 'Z') ||
         (name.ends_with("_t") && (name.starts_with("int") || name.starts_with("uint") ||
                                   name == "size_t" || name == "ptrdiff_t" || name == "wchar_t"));
}

bool isReservedInC(std::string_view name) {
  return isCWord(name) || name.starts_with('_') || isIn<otherReservedNames>(name) ||
         isIn<cLibrarySymbols>(name) || isMathFunction(name);
}

bool isDeclaredByCHeaders(std::string_view name) {
  return name.starts_with("PTHREAD_") || isIn<cDeclaredNames>(name);
}

bool mayBeCMacro(std::string_view name) {
  return name.size() > 1 &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789") != std::string_view::npos;
}

} // namespace rpn
