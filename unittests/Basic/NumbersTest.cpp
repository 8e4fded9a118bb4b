#include "Basic/Numbers.h"

#include <array>
#include <bit>
#include <cmath>
#include <gtest/gtest.h>
#include <random>

namespace rpn {
namespace {

std::string byDefinition(double number) {
  std::array<char, 40> text{};
  for (int digits = 15; digits <= 17; ++digits) {
    (void)std::snprintf(text.data(), text.size(), "%.*g", digits, number);
    if (std::strtod(text.data(), nullptr) == number)
      break;
  }
  return text.data();
}

TEST(Numbers, PrintAsTheDefinitionSays) {
  std::mt19937_64 random(1); // NOLINT(bugprone-random-generator-seed)
  std::vector<double> numbers{0.0, -0.0, INFINITY, -INFINITY, 5e-324, 123456789012345678.0};
  for (int exponent = -1074; exponent < 1024; ++exponent)
    numbers.push_back(std::ldexp(1, exponent));
  for (int i = 0; i < 30'000; ++i) {
    const auto digits = static_cast<double>(random() >> (random() % 64));
    numbers.push_back(-digits * std::pow(10, static_cast<int>(random() % 44) - 26));
    if (const auto any = std::bit_cast<double>(random()); !std::isnan(any))
      numbers.push_back(any);
  }
  for (const double number : numbers)
    ASSERT_EQ(formatFloat(number), byDefinition(number));
  EXPECT_EQ(formatFloat(-NAN), "nan");
}

std::string reread(std::string_view text) {
  const auto value = Value::parse(text);
  if (!value)
    return "refused";
  return value->type() == ValueType::Int ? value->toString() : formatFloatLiteral(value->asFloat());
}

TEST(Numbers, ReadEveryFormOfLiteral) {
  EXPECT_EQ(reread("010"), "10");
  EXPECT_EQ(reread("0x2A"), "42");
  EXPECT_EQ(reread("1_000.000_5"), "1000.0005");
  EXPECT_EQ(reread(".5"), "0.5");
  EXPECT_EQ(reread("5."), "5.0");
  EXPECT_EQ(reread("−1.7E−06"), "-1.7e-06");
  EXPECT_EQ(reread("-9223372036854775808"), "-9223372036854775808");
  EXPECT_EQ(reread("9223372036854775808"), "9.223372036854776e+18");
  EXPECT_EQ(reread("9007199254740993.0000001"), "9007199254740994.0");
  EXPECT_EQ(reread("1e-999"), "0.0");
  EXPECT_EQ(reread("0.0001e-99999999999999999999999"), "0.0");
  for (const char *bad : {"", "-", "1e999", "0x", "0x8000000000000000", "1_", "1__0", "1,5", " 1",
                          "1e", "--1", ".", "0x1p3", "infinity"})
    EXPECT_EQ(reread(bad), "refused") << bad;
}

} // namespace
} // namespace rpn
