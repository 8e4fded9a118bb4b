#include "IR/Ops.h"

#include "rpn/detail/Rules.h"

#include <algorithm>

namespace rpn {

static_assert(std::ranges::all_of(opTable,
                                  [](const OpInfo &info) {
                                    const bool givesFloat = info.computes() && !info.isExpanded() &&
                                                            isFloat(info.resultType(Type::Float));
                                    const auto floats = std::ranges::count(
                                        info.signature.substr(0, info.arity), 'f');
                                    return 3 - std::ranges::count(info.partials, nullptr) ==
                                           (givesFloat ? floats : 0);
                                  }),
              "a row of Ops.def that gives a float needs a derivative for each float operand");

bool hasCheck(Op op, bool wraps) {
  static constexpr auto checked = [] {
    std::array<std::array<bool, 2>, opTable.size()> table{};
    for (const OpCheck &check : checkTable)
      for (const bool mode : {false, true})
        table[static_cast<std::size_t>(check.op)][mode ? 1 : 0] |= check.applies(mode);
    return table;
  }();
  return checked[static_cast<std::size_t>(op)][wraps ? 1 : 0];
}

/// The last eight bytes of a word, in lower case, as one number.
static constexpr std::uint64_t keyOf(std::string_view word) {
  std::uint64_t key = 0;
  for (const char c : word)
    key = key << 8 | static_cast<unsigned char>(detail::toLower(c));
  return key;
}

std::optional<Builtin> findBuiltin(std::string_view word) {
  struct Entry {
    std::string_view word;
    Builtin builtin;
    std::uint64_t key = keyOf(word);
  };
  constexpr auto named = [](std::string_view meaning) {
    return builtinOf(
        static_cast<Op>(std::ranges::find(opTable, meaning, &OpInfo::word) - opTable.begin()));
  };
  static constexpr auto entries = [&] {
    auto table = std::to_array<Entry>({
#define RPN_OP(Id, Name, Word, ...) {Word, builtin<Op::Id>},
#define RPN_LIBM(Id, Word, ...) {Word, builtin<Op::Id>},
#define RPN_FORMULA RPN_OP
#define RPN_ALIAS(Word, Meaning) {Word, named(Meaning)},
#include "rpn/detail/Ops.def"
#define RPN_COMPLEX_OP(Id, Name, Word, ...) {Word, builtin<Op::Id>},
#include "IR/ComplexOps.def"
    });
    std::ranges::sort(table, {}, &Entry::key);
    return table;
  }();
  const std::uint64_t key = keyOf(word);
  for (const auto *entry = std::ranges::lower_bound(entries, key, {}, &Entry::key);
       entry != entries.end() && entry->key == key; ++entry)
    if (!word.empty() && detail::equalsIgnoringCase(word, entry->word))
      return entry->builtin;
  return std::nullopt;
}

std::optional<Builtin> findLongForm(std::string_view word) {
#define RPN_LONG_FORM(Word, Meaning)                                                               \
  if (detail::equalsIgnoringCase(word, Word))                                                      \
    return findBuiltin(Meaning);
#include "rpn/detail/Ops.def"
  return std::nullopt;
}

bool isNewWord(std::string_view word) {
  static constexpr auto newWords = std::to_array<std::string_view>({
#define RPN_NEW_WORD(Word) Word,
#define RPN_FORMULA(Id, Name, Word, ...) Word,
#include "rpn/detail/Ops.def"
  });
  // Most words are operators.
  return word.size() > 2 && std::ranges::any_of(newWords, [&](std::string_view each) {
           return detail::equalsIgnoringCase(word, each);
         });
}

std::optional<Value> findConstant(std::string_view word) {
  if (word == "π" || detail::equalsIgnoringCase(word, "pi"))
    word = "pi";
  for (const NamedConstant &constant : constantTable)
    if (constant.word == word)
      return constant.value;
  return std::nullopt;
}

} // namespace rpn
