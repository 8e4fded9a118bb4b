// float32 and complex numbers, wherever they pass between a host and a program.
#include "Helpers.h"

#include <gmock/gmock.h>

namespace rpn {
namespace {

using Complex = std::complex<double>;
using Complex64 = std::complex<float>;
using testing::Each;
using testing::ElementsAre;

class Types : public test::OnEachEngine {};
RPN_ON_EACH_ENGINE(Types);

constexpr const char *mixed =
    "in s: float32, z: complex, n: int, c: complex64;"
    "out third = s / 3; out turned = z * 1j; out next = n + 1; out mirrored = conj(c);";

TEST_P(Types, AComplexNumberIsOneParameterOrResult) {
  const Program program = build(mixed);
  ASSERT_EQ(program.params().size(), 4U);
  EXPECT_EQ(program.params()[1].name, "z");
  EXPECT_EQ(program.params()[1].type, ValueType::Complex);
  EXPECT_EQ(program.results()[3].type, ValueType::Complex64);
  std::vector<std::string> texts;
  for (const Value &result : program.run({1.0, Complex(1, 2), 7, 0.1}))
    texts.push_back(result.toString());
  EXPECT_THAT(texts, ElementsAre("0.33333334", "-2+1j", "8", "0.1-0j"));

  const Program library =
      build("fn f(z: complex, a: float32[]) -> complex = z; fn g(z: complex) -> complex = z * z;");
  const FunctionInfo f = library.functions().at(0);
  ASSERT_EQ(f.params.size(), 2U);
  EXPECT_EQ(f.params[1].type, ValueType::Float32Array);
  ASSERT_EQ(f.results.size(), 1U);
  EXPECT_EQ(library.function("g").run({Complex(0, 2)}).at(0).asComplex(), Complex(-4, 0));
}

TEST_P(Types, TheCallOperatorTakesAnyAndGivesARealNumber) {
  EXPECT_EQ(build("x / 3", {.precision = Precision::Single})(1.0), 1.0F / 3);
  EXPECT_EQ(build("in z: complex; abs(z)")(Complex(3, 4)), 5);
  EXPECT_EQ(build("in z: complex; abs(z)")(-2.0), 2);
  EXPECT_THROW(build("x * 1j")(1.0), Error);
  EXPECT_MESSAGE(
      build("x + 1")(Complex(3, 4)),
      "parameter 'x' is real, but the call gives a complex number; declare it as 'x:complex'");
  EXPECT_MESSAGE(build("in n: int; n")(Value::float32(1)),
                 "parameter 'n' is an int, but the call gives a float");
}

TEST_P(Types, PointersHaveTheirTypes) {
  RPN_NEEDS_LLVM();
  const Program scale = build("in z: complex64, k: float32; z * k");
  EXPECT_EQ((scale.pointer<Complex64(Complex64, float)>()({1, 2}, 3)), Complex64(3, 6));
  EXPECT_MESSAGE((scale.pointer<Complex(Complex, double)>()),
                 "the program has the signature (complex64, float32) -> complex64, not (complex, "
                 "float) -> complex");
  const Program program = build(mixed);
  auto *code = program.pointer<void(float, Complex, std::int64_t, Complex64, float *, Complex *,
                                    std::int64_t *, Complex64 *)>();
  float third = 0;
  Complex turned;
  std::int64_t next = 0;
  Complex64 mirrored;
  code(1, {1, 2}, 7, {3, 4}, &third, &turned, &next, &mirrored);
  EXPECT_EQ(third, 1.0F / 3);
  EXPECT_EQ(turned, Complex(-2, 1));
  EXPECT_EQ(next, 8);
  EXPECT_EQ(mirrored, Complex64(3, -4));
}

TEST_P(Types, HostFunctionsTakeAndGiveThem) {
  auto scale = [](const Complex &z, float k, Complex64 c) { return z * double{k} + Complex(c); };
  auto third = [](float x) { return x / 3; };
  const Options options{.functions = {{"scale", scale}, {"third", third, Purity::Pure}}};
  const Program program = build("extern fn scale(z: complex, k: float32, c: complex64) -> complex;"
                                "extern fn third(x: float32) -> float32;"
                                "in z: complex; scale(z, third(6), 1j)",
                                options);
  EXPECT_EQ(program.run({Complex(1, 2)}).at(0).asComplex(), Complex(2, 5));
  EXPECT_MESSAGE(
      build("extern fn third(z: complex) -> float32; third(1)", options),
      "'third' is declared as (complex) -> float32, but the host registered (float32) -> float32");
}

TEST_P(Types, ColumnsOfEachType) {
  constexpr int rows = 1003;
  std::vector<float> s(rows);
  std::vector<Complex> z(rows);
  std::vector<Complex64> c(rows);
  std::vector<std::int32_t> n(rows);
  for (int row = 0; row < rows; ++row) {
    s[row] = static_cast<float>(n[row] = row);
    c[row] = Complex64(z[row] = Complex(row, 1));
  }
  build(mixed).map({s, z, n, c}, {s, z, n, c});
  for (int row = 0; row < rows; ++row) {
    ASSERT_EQ(s[row], static_cast<float>(row) / 3);
    ASSERT_EQ(z[row], Complex(-1, row));
    ASSERT_EQ(n[row], row + 1);
    ASSERT_EQ(c[row], Complex64(static_cast<float>(row), -1));
  }
}

TEST_P(Types, ColumnsAreConverted) {
  const Program program = build(mixed);
  const std::vector<std::uint8_t> bytes(300, 6);
  const std::vector<Complex> wide(300, {1, 2});
  std::vector<Complex> third(300, {9, 9});
  std::vector<Complex64> turned(300);
  std::vector<Complex64> next(300, {9, 9});
  std::vector<Complex> mirrored(300);
  program.map({bytes, bytes, bytes, wide}, {third, turned, next, mirrored});
  EXPECT_THAT(third, Each(Complex(2, 0)));
  EXPECT_THAT(turned, Each(Complex64(0, 6)));
  EXPECT_THAT(next, Each(Complex64(7, 0)));
  EXPECT_THAT(mirrored, Each(Complex(1, -2)));
  program.map({9, Complex(1, 2), 0, 5.0}, {third, turned, next, mirrored});
  EXPECT_THAT(third, Each(Complex(3, 0)));
  EXPECT_THAT(turned, Each(Complex64(-2, 1)));
  EXPECT_THAT(mirrored, Each(Complex(5, 0)));
}

TEST_P(Types, NoImaginaryPartIsDropped) {
  std::vector<Complex> z(4);
  std::vector<double> x(4);
  EXPECT_MESSAGE(
      build("x + 1").map({z}, x),
      "parameter 'x' is real, but the call gives a complex number; declare it as 'x:complex'");
  EXPECT_MESSAGE(build("x * 1j").map({x}, x),
                 "'result' is complex and cannot be stored in a column of real numbers");
  EXPECT_MESSAGE(build("in z: complex; z").map({Column(z.data(), 3)}, {OutColumn(&z[1], 3)}),
                 "an output overlaps another column without being just that input");
}

TEST_P(Types, Reductions) {
  const std::vector<float> tenths(100'001, 0.1F);
  const Program program = build(
      "in s: float32; out same = s; out z = complex(float(s), 2.0); out c = complex64(s * 1j);");
  const double total = 100'001 * double{0.1F};
  const std::vector<Value> sums = program.reduce(Reduction::Sum, {tenths});
  EXPECT_EQ(sums[0].type(), ValueType::Float32);
  EXPECT_EQ(sums[0].asFloat(), static_cast<float>(total));
  EXPECT_EQ(sums[1].asComplex(), Complex(total, 200'002));
  EXPECT_EQ(sums[2].type(), ValueType::Complex64);
  EXPECT_EQ(sums[2].asComplex(), Complex(0, static_cast<float>(total)));
  EXPECT_EQ(program.reduce(Reduction::Mean, {tenths})[1].asComplex(), Complex(0.1F, 2));
  EXPECT_EQ(build("in s: float32; -s").reduce(Reduction::Min, {tenths})[0].toString(), "-0.1");
  EXPECT_MESSAGE(
      program.reduce(Reduction::Max, {tenths}),
      "'z' is complex, and has no least or greatest value; reduce its abs(), real() or imag()");
}

TEST_P(Types, Float32WarnsOfAWholeNumberThatItRounds) {
  const Program program =
      build("in z: complex, id: float32; id + real(z)", {.warnings = Warnings::Error});
  const std::vector<std::int32_t> ids{1 << 24, (1 << 24) + 2, -(1 << 24) - 1};
  std::vector<double> results(3);
  EXPECT_MESSAGE(program.map({0.0, ids}, results),
                 "the float parameter 'id' cannot hold -16777217 (in row 2) and rounds it to "
                 "-16777216; declare it as 'id:int'");
  EXPECT_MESSAGE(program.run({0.0, (1 << 24) + 1}),
                 "the float parameter 'id' cannot hold 16777217 and rounds it to 16777216; declare "
                 "it as 'id:int'");
  EXPECT_EQ(program.run({0.0, 1 << 30}).at(0).asFloat(), 1 << 30);
}

TEST(Value, DropsNoImaginaryPart) {
  EXPECT_MESSAGE(Value(std::complex(1.0, 2.0)).asFloat(),
                 "1+2j is complex, where a real number is needed");
}

} // namespace
} // namespace rpn
