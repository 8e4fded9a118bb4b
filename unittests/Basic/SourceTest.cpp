#include "Support/Interpret.h"

#include <gtest/gtest.h>

namespace rpn {
namespace {

using namespace std::string_literals;
using test::interpretText;

std::string excerptOf(const std::string &text, std::string_view part) {
  const auto begin = static_cast<std::uint32_t>(text.find(part));
  return Source("", text).excerpt({begin, begin + static_cast<std::uint32_t>(part.size())});
}

TEST(Source, UnderlinesAfterTabsAndWideCharacters) {
  EXPECT_EQ(excerptOf("a\n\tb +\tccc\nd", "ccc"), "        b +     ccc\n                ^~~");
  EXPECT_EQ(excerptOf("π × 速度 + 1", "速度"), "π × 速度 + 1\n    ^~~~");
  EXPECT_EQ(excerptOf("/* \x1b\xe9 */ x", "x"), "/* �� */ x\n         ^");
}

TEST(Source, ClipsAHugeLine) {
  const std::string side(100'000, '.');
  const std::string excerpt = excerptOf(side + "here" + side, "here");
  EXPECT_LT(excerpt.size(), 220U);
  EXPECT_EQ(excerpt.find("here"), excerpt.find('^') - excerpt.find('\n') - 1);
}

TEST(Source, CountsLinesWithAnyEndingAndColumnsInCharacters) {
  for (const std::string ending : {"\n", "\r\n", "\r"})
    EXPECT_EQ(interpretText("\xEF\xBB\xBFlet é = 1; # caf\xE9" + ending + std::string(300, ' ') +
                            ending + "é × 1.5 << 2"),
              "3:1: '<<' needs an int, but this is a float; convert it with int()");
}

TEST(Source, ReadsUtf16InBothOrders) {
  EXPECT_EQ(interpretText("\xFF\xFE\x32\0\xD7\0\x33\0"s), "6");
  EXPECT_EQ(interpretText("\xFE\xFF\0\x32\0\xD7\0\x33"s), "6");
  EXPECT_EQ(interpretText("\xFF\xFE\x35\xD8\x65\xDC"s, {7}), "7") << "a letter beyond the BMP";
}

TEST(Source, ReadsPastedMathematics) {
  EXPECT_EQ(interpretText("2\u00A0×\u202F3 − 8 ÷ 4 · (π ≥ 3) + (1 ≠ 1) + (2 ≤ 1)"), "4");
  EXPECT_EQ(interpretText("−2\u00A03 × π 3 ≥ −"), "-7");
}

} // namespace
} // namespace rpn
