#include "rpn/Embed.h"

#include "Helpers.h"

namespace rpn {
namespace {

static_assert(eval<"3 4 + 5 *">() == 35);
static_assert(std::is_same_v<decltype(eval<"7 2 idiv">()), std::int64_t>);
static_assert(eval<"x10 x2 -">(1, 5) == 4, "natural order");
static_assert(eval<"x y -", "y", "x">(1, 5) == 4);
static_assert(eval<"{ e n:int } e n 2 << *">(0.5, 3) == 6);
static_assert(eval<"0.1 0.2 +">() == 0.30000000000000004);
static_assert(eval<"x -2 ^ 1_0 × # comment">(2) == 2.5);
static_assert(eval<"n if 6 n idiv else -1 then", "n:int">(0) == -1, "only one arm runs");
static_assert(eval<"real imag -">(1, 5) == 4, "later built-ins are still names");
static_assert(eval<"1e−6">() == 1e-6);
static_assert(eval<"{x n:int}x n *">(0.5, 4) == 2);
static_assert(eval<"4.9406564584124654e-324">() == 4.9406564584124654e-324);

template <detail::Text Source>
void expectAgreement() {
  const Program program = compile(Source.view(), {.params = {"x", "y"}});
  const std::vector<double> edges{0.0, -0.0, 0.3, -2.5, 7, 1e300, INFINITY, NAN};
  for (const double x : edges)
    for (const double y : edges)
      EXPECT_EQ(Value(eval<Source, "x", "y">(x, y)).toString(), program.run({x, y})[0].toString())
          << Source.view() << " at " << x << ", " << y;
}

TEST(Embed, AgreesWithTheInterpreter) {
  expectAgreement<"x y min x y MAX copysign x y 1 clamp + x y mod -">();
  expectAgreement<"x 7 ^ y 3 neg ^ + x y pow + x ln round + x y atan2 + y gamma sign + Pi +">();
  expectAgreement<"x y < x y and + x not 2 * + x isnan 3 4 ? +">();
  expectAgreement<"x y over over > if swap then - dup to d 0 > if 1 to d else y to x then d x +">();
}

TEST(Embed, ThrowsWhereAProgramStops) {
  EXPECT_THROW((eval<"n 1 +", "n:int">(INT64_MAX)), EvalError);
  EXPECT_THROW(eval<"x int">(NAN), EvalError);
}

} // namespace
} // namespace rpn
