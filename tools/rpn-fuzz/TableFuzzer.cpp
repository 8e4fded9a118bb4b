// libFuzzer's target for tables. The first three bytes choose the formula and the options.
#include "rpn/RPN.h"

#include <array>
#include <cstdio>
#include <cstdlib>

using namespace rpn;

/// What is written, or the error.
static std::string mapped(std::string_view program, const TableOptions &options,
                          std::string_view table, std::size_t portion) {
  std::string output;
  auto read = [&](std::span<char> buffer) {
    const std::size_t size = table.copy(buffer.data(), std::min(buffer.size(), portion));
    table.remove_prefix(size);
    return size;
  };
  auto write = [&](std::string_view text) {
    output += text;
    // A few compressed bytes can hold gigabytes.
    if (output.size() > 1 << 20)
      throw Error({Diagnostic()});
  };
  try {
    mapTable(program, {.onWarning = [&](const Diagnostic &each) { write(each.toString()); }},
             options, read, write);
  } catch (const Error &error) {
    output += error.what();
  }
  return output;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  constexpr std::array programs{"a + b",
                                "price * qty",
                                "in a: int, b: int; a % b",
                                "in a: complex; a * a",
                                "in a: float32; out x = a; out y = -a;",
                                "a - mean(a) + cumsum(b) - shift(a, 1)",
                                "c1 / c2",
                                "1"};
  if (size < 3)
    return 0;
  auto has = [&](int bit) { return (data[1] >> bit & 1) != 0; };
  TableOptions options{.threads = 1, .hasHeader = data[0] % programs.size() != 6};
  options.reduction = has(0) ? std::optional(static_cast<Reduction>(data[2] % 5)) : std::nullopt;
  options.decimalMark = has(1) ? ".,"[data[2] & 1] : '\0';
  options.separator = has(2) ? ",;\t|\n "[data[2] % 6] : '\0';
  options.quoting = has(3) ? static_cast<Quoting>(data[2] % 3) : Quoting::Auto;
  options.where = has(4) ? std::array{"a > 1", "b < max(b)"}[data[2] & 1] : "";
  options.missing.assign(has(5) ? 1 : 0, "-9");
  options.comments.assign((data[2] & 0x80) != 0 ? 1 : 0, "@");
  options.moreReductions.assign(has(0) && (data[2] & 0x40) != 0 ? 1 : 0, Reduction::Max);
  options.encoding = has(6) ? static_cast<Encoding>(data[2] % 5) : Encoding::Auto;
  options.headerLine = has(7) ? data[2] % 4 : 0;

  const std::string_view table(reinterpret_cast<const char *>(data) + 3, size - 3);
  const char *program = programs[data[0] % programs.size()];
  if (mapped(program, options, table, SIZE_MAX) != mapped(program, options, table, 1 + size / 3)) {
    (void)std::fputs("the result depends on how the reads fall\n", stderr);
    std::abort();
  }
  return 0;
}
