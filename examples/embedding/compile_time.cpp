#include <rpn/Embed.h>

#include <cstdio>

static_assert(rpn::eval<"3 4 + 5 *">() == 35);

int main() { // NOLINT(bugprone-exception-escape)
  constexpr auto slope = rpn::formula<"rise run /", "run", "rise">;
  std::printf("%g %g\n", rpn::eval<"z 1 x / sin y * ^">(0.3, 0.6, 0.9), slope(4, 1));
}
