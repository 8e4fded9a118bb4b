// The text of the C runtime's files, and its bitcode for each target, as the build embeds them.
#pragma once

#include <string_view>

namespace rpn::embedded {

extern const std::string_view contextText;
extern const std::string_view stackText;
extern const std::string_view coreText;
extern const std::string_view callText;
extern const std::string_view printText;
extern const std::string_view readText;
extern const std::string_view mainText;
extern const std::string_view mapText;
extern const std::string_view lanesText;
/// IR/Special.c.
extern const std::string_view specialText;

extern const std::string_view x86Bitcode;
extern const std::string_view aarch64Bitcode;

} // namespace rpn::embedded
