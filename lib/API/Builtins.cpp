#include "IR/Ops.h"
#include "Sema/Collectives.h"
#include "rpn/Session.h"

namespace rpn {

static std::string usageOf(const OpInfo &info) {
  const std::string word(info.word);
  if (word == "neg")
    return "-a";
  if (word == "not" || word == "~")
    return word + (word == "not" ? " a" : "a");
  if (word[0] < 'a' || word[0] > 'z' || word == "and" || word == "or")
    return "a " + word + " b";
  return word + '(' + std::string(std::string_view("a, b, c").substr(0, 3 * info.arity - 2)) + ')';
}

/// Describes the kinds of number for which a built-in has an entry of Ops.def.
static std::string operandsOf(const OpInfo &info) {
  const Builtin builtin = findBuiltin(info.word).value_or(Builtin{});
  std::array<bool, 3> takes{info.takesTruth(0), info.takesTruth(0), info.takesTruth(0)};
  for (const Op op : builtin.overloads()) {
    const Type type = infoOf(op).operandType(0, Type::Float);
    takes[isComplex(type) ? 2 : isFloat(type) ? 1 : 0] = true;
  }
  const auto [takesInt, takesFloat, takesComplex] = takes;
  if (takesComplex)
    return takesInt ? "int, float or complex" : takesFloat ? "float or complex" : "complex";
  return takesInt && takesFloat ? "int or float" : takesInt ? "int" : "float";
}

std::vector<BuiltinInfo> builtins() {
  std::vector<BuiltinInfo> list;
  for (const OpInfo &info : opTable) {
    if (info.help.empty())
      continue;
    list.push_back(
        {std::string(info.word), usageOf(info), operandsOf(info), std::string(info.help), {}});
  }
#define RPN_LONG_FORM(Word, Meaning)                                                               \
  std::ranges::find(list, Meaning, &BuiltinInfo::name)->aliases.emplace_back(Word "(a, b)");
#include "rpn/detail/Ops.def"
  std::ranges::find(list, "where", &BuiltinInfo::name)->aliases.emplace_back("if(a, b, c)");
  // These have no entries in Ops.def, because their operands are not just numbers.
  list.push_back({"print",
                  "print(a, ...)",
                  "numbers and strings",
                  "None; writes one line. In postfix it takes one number, and is also spelled '.'.",
                  {}});
  list.push_back({"array",
                  "array(n, a)",
                  "an int and a number",
                  "n copies of a, or without a of the float 0. Infix only.",
                  {}});
  list.push_back({"len", "len(a)", "an array", "The number of elements. Infix only.", {}});
  for (const Collective &each : collectiveTable)
    list.push_back({std::string(each.word),
                    std::string(each.usage),
                    std::string(each.operands),
                    std::string(each.help) + (each.isInPostfix() ? "" : " Infix only."),
                    {}});
  std::ranges::find(list, "mean", &BuiltinInfo::name)->aliases.emplace_back(otherWordForMean);
#define RPN_ALIAS(Word, Meaning)                                                                   \
  std::ranges::find(list, Meaning, &BuiltinInfo::name)->aliases.emplace_back(Word);
#include "rpn/detail/Ops.def"
  for (const NamedConstant &constant : constantTable)
    list.push_back({std::string(constant.word),
                    std::string(constant.word),
                    "",
                    std::string(constant.help),
                    {}});
  return list;
}

} // namespace rpn
