// Literals have three readers: the compiler's, Embed.h's, and that of a compiled program's main().
#include "Basic/Numbers.h"
#include "Basic/Unicode.h"
#include "rpn/detail/EmbedLexer.h"
#include "rpn/detail/EmbedNumber.h"

#include <gtest/gtest.h>
#include <random>

/// Gives the letter of the type, or 0. `scratch` has room for the text.
extern "C" char readAsMain(const char *text, char *scratch, std::int64_t *bits);
/// `scratch` has twice the room.
extern "C" int readComplexAsMain(const char *text, char *scratch, double *real, double *imaginary);

namespace rpn {
namespace {

std::string describe(std::optional<Value> value) {
  if (!value)
    return "refused";
  return value->type() == ValueType::Int ? value->toString() : formatFloatLiteral(value->asFloat());
}

std::optional<Value> byEmbed(const std::string &text) {
  const detail::EmbeddedNumber number = detail::readEmbeddedNumber(text);
  if (!number.isValid)
    return std::nullopt;
  return number.isFloat ? Value(number.real) : Value(number.whole);
}

std::optional<Value> byMain(const std::string &text) {
  std::string scratch(text.size() + 1, '\0');
  std::int64_t bits = 0;
  const char type = readAsMain(text.c_str(), scratch.data(), &bits);
  if (type == 0)
    return std::nullopt;
  return type == 'i' ? Value(bits) : Value(std::bit_cast<double>(bits));
}

/// Gives how many of the texts are valid.
int expectAgreement(const std::vector<std::string> &texts) {
  int validCount = 0;
  for (const std::string &text : texts) {
    const std::optional<Value> expected = Value::parse(text);
    EXPECT_EQ(describe(byEmbed(text)), describe(expected)) << text;
    EXPECT_EQ(describe(byMain(text)), describe(expected)) << text;
    validCount += expected ? 1 : 0;
    if (testing::Test::HasFailure())
      break;
  }
  return validCount;
}

TEST(Literals, AreRoundedAlike) {
  std::mt19937_64 random(1); // NOLINT(bugprone-random-generator-seed)
  std::vector<std::string> texts{"9007199254740993.0",
                                 "9007199254740995.0",
                                 "1.7976931348623158e308",
                                 "1.7976931348623159e308",
                                 "2.4703282292062327e-324",
                                 "2.4703282292062328e-324",
                                 "2.2250738585072011e-308",
                                 "9007199254740993." + std::string(900, '0') + '1',
                                 "0." + std::string(900, '0') + "1e901"};
  for (int i = 0; i < 2000; ++i) {
    std::string text = std::to_string(random() >> (random() % 64)) + '.';
    text += std::to_string(random()) + 'e';
    texts.push_back(text + std::to_string(static_cast<int>(random() % 670) - 350));
  }
  EXPECT_GT(expectAgreement(texts), 1500);
}

TEST(Literals, AreSpelledAlike) {
  const std::vector<std::string> pieces{"0",
                                        "1",
                                        "7",
                                        "25",
                                        "308",
                                        "000",
                                        "1",
                                        "9",
                                        ".",
                                        ".",
                                        "_",
                                        "e",
                                        "e",
                                        "E",
                                        "-",
                                        "+",
                                        "−",
                                        "0x",
                                        "0X",
                                        "aF",
                                        "p",
                                        "inf",
                                        "nan",
                                        " ",
                                        ",",
                                        "9223372036854775807",
                                        "9223372036854775808",
                                        "18446744073709551616",
                                        "8000000000000000"};
  std::mt19937 random(1); // NOLINT(bugprone-random-generator-seed)
  std::vector<std::string> texts{"",         "1e−6",  "−1E−0_6", "-0x8000000000000000",
                                 "infinity", "nan(1)"};
  for (int i = 0; i < 40'000; ++i) {
    std::string &text = texts.emplace_back();
    for (auto count = 1 + random() % 6; count != 0; --count)
      text += pieces[random() % pieces.size()];
  }
  const int validCount = expectAgreement(texts);
  EXPECT_GT(validCount, 4000);
  EXPECT_LT(validCount, 36'000);
}

TEST(Literals, OfComplexNumbersAreReadAlike) {
  const std::vector<std::string> pieces{
      "0", "1", "2.5", "1e3", "e",   "_",    "+", "+",
      "-", "−", "inf", "nan", "0x1", "true", "j", "9223372036854775809"};
  std::mt19937 random(1); // NOLINT(bugprone-random-generator-seed)
  int validCount = 0;
  for (int i = 0; i < 20'000; ++i) {
    std::string text = i % 5 == 0 ? "(" : "";
    for (auto count = random() % 6; count != 0; --count)
      text += pieces[random() % pieces.size()];
    text += i % 10 == 0 ? "J)" : "j";
    std::string scratch(2 * (text.size() + 1), '\0');
    double real = 0;
    double imaginary = 0;
    const bool isValid = readComplexAsMain(text.c_str(), scratch.data(), &real, &imaginary) != 0;
    const std::optional<Value> expected = Value::parse(text);
    ASSERT_EQ(isValid ? Value(std::complex(real, imaginary)).toString() : "refused",
              expected ? expected->toString() : "refused")
        << text;
    validCount += isValid ? 1 : 0;
  }
  EXPECT_GT(validCount, 1500);
}

TEST(EmbedLexer, TakesEveryCharacterThatANameMayHold) {
  for (char32_t code = 0x80; code <= 0x10FFFF; ++code)
    ASSERT_TRUE(detail::mayBeInName(code) || !continuesName(code)) << static_cast<unsigned>(code);
}

} // namespace
} // namespace rpn
