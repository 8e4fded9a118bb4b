#include "TableHelpers.h"

#include <thread>

namespace rpn {
namespace {

using namespace std::string_literals;

TEST(Table, PollsOnlyOnTheCallingThreadAndStopsEveryThread) {
  std::string table = "n\n";
  for (int row = 0; row < 200'000; ++row)
    table += "1000000000000\n";
  std::string_view rest = table;
  auto read = [&](std::span<char> buffer) {
    const std::size_t size = rest.copy(buffer.data(), buffer.size());
    rest.remove_prefix(size);
    return size;
  };
  int polls = 0;
  const Options options{.poll = [&, caller = std::this_thread::get_id()] {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    if (++polls == 200)
      throw std::range_error("enough");
  }};
  EXPECT_THROW(mapTable("in n: int; var s = 0.0; for i in 0..n { s += sqrt(i); } s", options,
                        {.threads = 4}, read, [](std::string_view) {}),
               std::range_error);
  EXPECT_EQ(polls, 200);
}

TEST(Table, ReportsPhasesOnlyOnTheCallingThread) {
  // The first chunk is blank, so the calling thread is not the first to need a kernel.
  std::string table = "x\n" + std::string(200'000, '\n');
  for (int row = 0; row < 200'000; ++row)
    table += "1.5\n";
  std::string_view rest = table;
  auto read = [&](std::span<char> buffer) {
    const std::size_t size = rest.copy(buffer.data(), buffer.size());
    rest.remove_prefix(size);
    return size;
  };
  int plans = 0;
  auto watch = [&, caller = std::this_thread::get_id()](std::string_view phase, double) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    plans += phase == "quick kernel" ? 1 : 0;
  };
  mapTable("sin(x)", {.onPhase = watch}, {.threads = 4}, read, [](std::string_view) {});
  EXPECT_EQ(plans, 1);
}

// clang-format off
TEST(Table, AppendsResultsAndLeavesTheRestAlone) {
  EXPECT_EQ(mapped("a * b", "id,a,b\n\"x, \"\"y\"\"\nz\", 1.50 ,\"2\"\n007,,3"),
            "id,a,b,result\n\"x, \"\"y\"\"\nz\", 1.50 ,\"2\",3\n007,,3,\n");
  EXPECT_EQ(mapped("in n: int, k; out `a,b` = n + 1; out c = k;", "n\n9007199254740992\n", {.values = {{"k", 2}}}),
            "n,\"a,b\",c\n9007199254740992,9007199254740993,2\n");
  EXPECT_EQ(mapped("a", "a,b"), "a,b,result\n");
  EXPECT_EQ(mapped("a", "a,b\n1,x\n\n,\n2.5,y\n", {.reduction = Reduction::Mean}), "1.75\n");
}

TEST(Table, TakesFilesAsPeopleSaveThem) {
  EXPECT_EQ(mapped("price * qty", "Price\r\nMay, 2026;\r\n\r\n Price ;QTY\r\n1,5;3\r\n;\r\n"),
            "Price\r\nMay, 2026;\r\n\r\n Price ;QTY;result\r\n1,5;3;4,5\r\n;;\r\n");
  EXPECT_EQ(mapped("a / 2", "\xEF\xBB\xBF" "a\tb\r−3\t1\r"), "\xEF\xBB\xBF" "a\tb\tresult\r−3\t1\t-1.5\r");
  EXPECT_EQ(mapped("a", "\xFF\xFE" "a\0,\0\xE9\0\n\0" "1\0,\0" "2\0"s), "a,é,result\n1,2,1\n");
  EXPECT_EQ(mapped("out `€` = größe;", "GR\xD6\xDF" "E;b\n1;\xE9\n"), "GR\xD6\xDF" "E;b;\x80\n1;\xE9;1\n");
  EXPECT_EQ(mapped("a", "a,b\n\"1,5\",2\n"), "a,b,result\n\"1,5\",2,\"1,5\"\n");
  EXPECT_EQ(mapped("price", "Price, by item\nid,price\n1,2\n"), "Price, by item\nid,price,result\n1,2,2\n");
  EXPECT_EQ(mapped("a", "a\n1,5\n"), "a;result\n1,5;1,5\n");
  EXPECT_EQ(mapped("a", "sep=|\na|b\n1|2\n"), "sep=|\na|b|result\n1|2|1\n");
}

TEST(Table, HasFloat32AndComplexNumbers) {
  EXPECT_EQ(mapped("in x: float32; x / 3", "x\n1\n0.3\n\"\"\n"), "x,result\n1,0.33333334\n0.3,0.1\n\"\",\n");
  EXPECT_EQ(mapped("in z: complex, k; out w = z + k; out re = real(z);", "z,k\n1+2j,1\n(1e-3-2e+2j),0\n-2j,1\n 7 ,1\n−1−1j,0\n,1\n"),
            "z,k,w,re\n1+2j,1,2+2j,1\n(1e-3-2e+2j),0,0.001-200j,0.001\n-2j,1,1-2j,0\n 7 ,1,8+0j,7\n−1−1j,0,-1-1j,-1\n,1,,\n");
  EXPECT_EQ(mapped("in z: complex64, c: complex64; z + c", "z;b\n0,1+2,5j;1\n", {.values = {{"c", std::complex(0.0, 1.0)}}}), "z;b;result\n0,1+2,5j;1;0,1+3,5j\n");
  EXPECT_EQ(mapped("in z: complex; z", "z\n1+2j\n2-1j\n", {.reduction = Reduction::Mean}), "1.5+0.5j\n");
  EXPECT_EQ(mapped("x", "x\n1+2j\n"), "2:1: '1+2j' in the column 'x' is not a real number\n");
  EXPECT_EQ(mapped("in x: float32; x", "x\n-1e39\n"), "2:1: '-1e39' in the column 'x' is not within the range of a float32\n");
  for (const std::string cell : {"1.234j", "1,234+2j", "(2-1,234j)", "1,234+5,678j"})
    EXPECT_EQ(mapped("in z: complex; z", "z;b\n" + cell + ";1"), "2:1: '" + cell + "' may have a decimal mark or group thousands; choose --decimal=point or --decimal=comma\n");
  for (const std::string cell : {"1+j", "1+2", "2j+1", "1+2+3j", "(1+2j", "1+-2j", "1e+j"})
    EXPECT_EQ(mapped("in z: complex; z", "z\n" + cell), "2:1: '" + cell + "' in the column 'z' is not a number\n");
}

TEST(Table, LetsAColumnHideABuiltIn) {
  EXPECT_EQ(mapped("e + min(min, 1)", "e,min\n1,0\n"), "e,min,result\n1,0,1\n");
  EXPECT_EQ(mapped("max min -", "min,max\n1,4\n"), "min,max,result\n1,4,3\n");
}

TEST(Table, NeverGuesses) {
  EXPECT_EQ(mapped("a", "a;b\n1.234;2\n"), "2:1: '1.234' may have a decimal mark or group thousands; choose --decimal=point (1.234) or --decimal=comma (1234)\n");
  EXPECT_EQ(mapped("a", "a;b\n1.234;2\n", {.decimalMark = '.'}), "a;b;result\n1.234;2;1.234\n");
  EXPECT_EQ(mapped("a", "a;b\n1,5;2\n1.23;2\n"), "3:1: '1.23' does not have the table's decimal mark ','; see --decimal\n");
  EXPECT_EQ(mapped("b", "a,b\n\"\n\",\"1,23.5\"\n"), "3:3: '1,23.5' in the column 'b' is not a number; digits must be grouped in threes, by one mark\n");
  EXPECT_EQ(mapped("in a: int; a", "a,b\n1.5,1\n"), "2:1: '1.5' in the column 'a' is not an int\n");
  EXPECT_EQ(mapped("a", "a,b\n1,2\n1,5,2\n3,4\n"), "3:5: this row has three cells, but the header has 2; a cell that holds the separator needs quotes\n");
  EXPECT_EQ(mapped("a", "a,b\n1,\"2\n"), "2:3: this quote is never closed; if quotes are just text in this table, give --quote=none\n");
  EXPECT_EQ(mapped("ab", "Ab,aB\n1,2\n"), "1:4: more than one column is named 'ab'\n");
  EXPECT_EQ(mapped("a", "a,b;a\n1,2;3\n"), "1:1: more than one separator fits this line; choose with --separator\n");
  EXPECT_EQ(mapped("prise", "price,b\n1,2\n"), "1:1: no column is named 'prise'; give it as name=value, or check the header\n0:0: did you mean 'price'?\n");
  EXPECT_EQ(mapped("a", "a\n1\n", {.values = {{"a", 1}}}), "1:1: 'a' is a column, but is also given a value\n");
  EXPECT_EQ(mapped("a", "\n"), "0:0: '<table>' has no header line\n");
  EXPECT_EQ(mapped("a", "a\n1\n\"" + std::string(20 << 20, 'x')), "3:1: this row is longer than the limit of 8 MiB; is a quote never closed? If quotes are just text, give --quote=none\n");
}
// clang-format on

TEST(Table, StreamsManyChunksInOrder) {
  std::string table = "n,note\r\n";
  std::string expected = "n,note,result\r\n";
  for (int n = 0; n < 200'000; ++n) {
    const std::string row = std::to_string(n) + ",\"two\r\nlines\"";
    table += row + "\r\n";
    expected += row + ',' + std::to_string(2 * n) + "\r\n";
  }
  EXPECT_TRUE(mapped("in n: int; 2 * n", table, {.threads = 4}) == expected);
  EXPECT_EQ(mapped("in n: int; 1 % (n - 150000)", table + "x,y\r\n", {.threads = 4}),
            "1:14: integer division by zero\n300002:1: in this row\n");
}

} // namespace
} // namespace rpn
