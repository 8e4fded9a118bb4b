// Tables as people publish them.
#include "TableHelpers.h"

namespace rpn {
namespace {

constexpr Reduction sum = Reduction::Sum;

std::string total(std::string_view program, std::string_view table, TableOptions options = {}) {
  options.reduction = sum;
  return mapped(program, table, options);
}

// clang-format off
TEST(MissingValues, AreLeftOutOfReductionsUnlessTheFormulaHandlesThem) {
  const char *table = "a,b\n1,4\n2,\n3, n/A \n-4,9\n";
  EXPECT_EQ(mapped("b", table, {.reduction = Reduction::Mean}), "0:0: missing values were left out: 2 of 4 rows\n6.5\n");
  EXPECT_EQ(total("isnan(b) ? 100 : b", table), "213\n");
  EXPECT_EQ(total("out p = a; out q = a + b; out r = sqrt(a);", "a,b\n1,4\n-1,\n"), "0:0: missing values were left out: 1 of 2 rows for 'q'\np = 0\nq = 5\nr = nan\n");
  EXPECT_EQ(total("a", "a,b\n1,1\n-999.00,1\n?,1\n", {.missing = {"-999", "?"}}), "0:0: missing values were left out: 2 of 3 rows\n1\n");
  EXPECT_EQ(total("a", "a\n1\nNaN\n"), "3:1: this cell is NaN, which spreads; to leave such cells out, give --missing=NaN\nnan\n");
  EXPECT_EQ(total("a", "a,b\n1,1\n-,1\n"), "3:1: '-' in the column 'a' is not a number; if it stands for a missing value, give '--missing=-'\n");
}

TEST(MissingValues, InAnIntSpoilOnlyWhatDependsOnIt) {
  EXPECT_EQ(mapped("in n: int, x; out p = n > 0; out q = x;", "n,x\n3.0,1\nNA,2\n"), "n,x,p,q\n3.0,1,1,1\nNA,2,,2\n");
  EXPECT_EQ(mapped("in n: int; 7 % (n - 1)", "n,x\n,1\n5,1\n,1\n"), "n,x,result\n,1,\n5,1,3\n,1,\n");
}

TEST(MissingValues, AreLeftOutOfAggregates) {
  const std::string note = "0:0: cells are missing in 1 of 4 rows; aggregates leave out each value that is missing for that reason\n";
  const char *table = "k,x\np,1\nq,\nr,3\ns,8\n";
  EXPECT_EQ(mapped("out a = x - mean(x); out b = cumsum(x); out c = count(x) * min(x); out d = max(x - shift(x, 1) + (row() ? 0 : 1));", table),
            note + "k,x,a,b,c,d\np,1,-3,1,3,\nq,,,,3,\nr,3,-1,4,3,\ns,8,4,12,3,\n");
  EXPECT_EQ(mapped("sum(row() ? x - shift(x, 1) : 0)", table, {.reduction = Reduction::Max}), note + "5\n");
  EXPECT_EQ(mapped("in x: int; out a = sum(x) + max(x); out b = shift(x, 1); out c = x;", table), note + "k,x,a,b,c\np,1,20,,1\nq,,20,1,\nr,3,20,,3\ns,8,20,3,8\n");
}

TEST(ShownNumbers, AreReadWhereTheyHaveOneMeaning) {
  for (const auto &[cell, value] : {std::pair{"1,234,567", "1234567"}, {"1.250,5", "1250.5"}, {"1 250", "1250"}, {"1\u202F250,5", "1250.5"}, {"1'250.5", "1250.5"},
                                    {"-$4.50", "-4.5"}, {"$ (2.00)", "-2"}, {"(7)", "-7"}, {"3,5 €", "3.5"}, {"R$10", "10"}, {"12.5%", "0.125"}, {"0.7 %", "0.007"},
                                    {"TRUE", "1"}, {"2.5d-02", "0.025"}})
    EXPECT_EQ(total("v", "k\tv\np\t" + std::string(cell)), std::string(value) + '\n') << cell;
  EXPECT_EQ(total("in v: int; v", "v\tk\n9,007,199,254,740,993.00\tp\n1e2\tq"), "9007199254741093\n");
  EXPECT_EQ(total("v", "k\tv\np\t12,000\nq\t0.5"), "12000.5\n");
  EXPECT_EQ(total("v", "k\tv\np\t12,000", {.decimalMark = '.'}), "12000\n");
}

TEST(ShownNumbers, AreOtherwiseRefusedWithTheRemedy) {
  EXPECT_EQ(total("n", "rate\tn\n9,5\t1.250\n"), "2:5: '1.250' may have a decimal mark or group thousands; choose --decimal=point (1.25) or --decimal=comma (1250)\n");
  EXPECT_EQ(total("v", "v\n$1\n2\n€3\n"), "4:1: the column 'v' has '€' here, and '$' above; convert it to one currency\n");
  EXPECT_EQ(total("v", "v\n12 kg\n3\n"), "2:1: '12 kg' in the column 'v' is not a number; it looks like a number with the unit 'kg', which belongs in the header\n");
  EXPECT_EQ(total("v", "v\n31-Jan-2026\n"), "2:1: '31-Jan-2026' in the column 'v' is not a number; it looks like a date, which must first be made a number\n");
  EXPECT_EQ(total("v", "v\n31.01.2026\n"), "2:1: '31.01.2026' in the column 'v' is not a number; it looks like a date, which must first be made a number\n");
  EXPECT_EQ(total("v", "v\n1\n12:30\n"), "3:1: '12:30' in the column 'v' is not a number; it looks like a time, which must first be made a number\n");
}

TEST(Layouts, WithoutAHeaderAreNotSplitAtADecimalComma) {
  EXPECT_EQ(total("c2", "Berlin;12,5\nBonn;13,5\n", {.hasHeader = false}), "26\n");
  EXPECT_EQ(total("c3", "1.1.2024;Rent, May;-800,50\n2.1.2024;Pay, May;2500,25\n", {.hasHeader = false}), "1699.75\n");
  EXPECT_EQ(total("c2", "New York, 1\nSan Jose, 2\n", {.hasHeader = false}), "3\n");
  EXPECT_THAT(total("c2", "2024-01-01 1,5\n", {.hasHeader = false}), testing::HasSubstr("--separator"));
  EXPECT_EQ(total("c1", "1,5\n2,5\n", {.decimalMark = ',', .hasHeader = false}), "4\n");
}

TEST(Layouts, DoNotPassOverOddRows) {
  using testing::HasSubstr;
  EXPECT_THAT(total("v", "k,v\nA,CHF 5.00\nC,1\n"), HasSubstr("'CHF 5.00' in the column 'v'"));
  EXPECT_THAT(total("v", "k,v\n2024-01-01,T\n2024-01-02,5\n"), HasSubstr("--missing=T"));
  EXPECT_EQ(mapped("v", "k,v\nA, $-  \nB,$3\n", {.reduction = Reduction::Mean}), "1.5\n");
  EXPECT_EQ(total("v", "r,v\n0.5,2\n#DIV/0!,3\n0.7,5\n"), "10\n");
  EXPECT_THAT(total("a", "k,a,b\np,1,2\nk,b,a\nq,3,4\n"), HasSubstr("different headers"));
  EXPECT_THAT(total("`2020`", "k,2019,2020\np,1,2\nk,2020,2021\n"), HasSubstr("this line starts as the header does, but is read as a row; if files with different headers were joined, read each alone"));
  EXPECT_THAT(total("a", "a b\n1 10 20\n2 30 40\n"), HasSubstr("starts with its name"));
  EXPECT_THAT(total("J-D", "Year,J-D\n1,2\n"), HasSubstr("write the name of the column in backticks, as `J-D`"));
  EXPECT_EQ(mapped("v", "k,v\nA,5\nTotal,5\n", {.reduction = Reduction::Sum, .where = "row() < 1"}), "5\n");
}

TEST(Layouts, HaveOtherSeparatorsAndHeaders) {
  EXPECT_EQ(mapped("a + b", "a|b\n1|2\n"), "a|b|result\n1|2|3\n");
  EXPECT_EQ(mapped("t * x", "# run 7\n#  t \t x\n  1   2.5\n 10    NA\n"), "# run 7\n#  t \t x result\n  1   2.5 2.5\n 10    NA NA\n");
  EXPECT_EQ(mapped("t * x", "t x y\n1 2 3\n4 5\n"), "3:3: this row has two cells, but the header has 3; between blanks, text with spaces needs quotes, and a missing value a word such as NA\n");
  EXPECT_EQ(mapped("c1 * c2", "1,5;2\n3;4\n", {.hasHeader = false}), "1,5;2;3\n3;4;12\n");
  EXPECT_EQ(mapped("c3", "1,2\n", {.hasHeader = false}), "1:1: no column is named 'c3'; give it as name=value, or check the header\n0:0: without a header, the columns are c1 to c2\n");
  EXPECT_EQ(mapped("c1", "1,2\n3,4\n"), "1:1: no column is named 'c1'; give it as name=value, or check the header\n0:0: if the table has no header, --no-header names its columns c1, c2 and so on\n");
  EXPECT_EQ(mapped("c1", "", {.hasHeader = false}), "0:0: '<table>' has no rows\n");
}

TEST(Layouts, HaveUnevenRows) {
  EXPECT_EQ(mapped("a + b", "a,b\n1,2,\n3,4,\n"), "a,b,result\n1,2,3\n3,4,7\n");
  EXPECT_EQ(total("a", "a,b\n1,2\n3,4\n5,6,\n"), "4:1: this row ends in a separator, unlike most; check that no cell of it holds one without quotes\n9\n");
  EXPECT_EQ(mapped("a + b", "a,b,c\n1,2,x\n3,4\n5\n6,7,y\n"),
            "3:1: this row has fewer cells than the header; here and in any others like it, the last ones count as missing\na,b,c,result\n1,2,x,3\n3,4,,7\n5,,,\n6,7,y,13\n");
}

TEST(Layouts, HaveLinesThatAreNoData) {
  EXPECT_EQ(mapped("b", "a,b\n1,2\n#3,4\n5,6\n"), "3:1: passed over this line, and any others like it, as a comment\na,b,result\n1,2,2\n#3,4\n5,6,6\n");
  EXPECT_EQ(total("b", "a,b\nx,1\ny,1\n#z,2\n"), "4:1: this line starts with '#', but has the cells of a row, and is read as one\n4\n");
  EXPECT_EQ(total("`2020`", "Census\nk,2020\n,t\np,1\nCensus\nk,2020\n,t\nq,2\n"),
            "5:1: the top of the table is repeated here, and is no data\n3:1: passed over line 3, as units or other text above the data\n3\n");
  EXPECT_EQ(mapped("v", "k,v\np,1\n\nSource: the office\n2,see above\n"), "4:1: passed over lines 4 to 5, as notes below the data\nk,v,result\np,1,1\n\nSource: the office\n2,see above\n");
  EXPECT_EQ(total("v", "k,v\np,1\nnew sensor\nq,2\n"), "3:1: this line is text among the rows; remove it, or start it with '#'\n");
  EXPECT_EQ(total("k", "k,v\np,x\n"), "2:1: 'p' in the column 'k' is not a number; if it stands for a missing value, give '--missing=p'\n");
  EXPECT_EQ(total("v", "k,v\np,2\nGrand total,2\n"), "3:1: this last row is labelled as a total, but counts like any other; remove it, or choose rows with --where\n4\n");
}

TEST(Layouts, LetNoQuoteSwallowRows) {
  const char *table = "k,v\n\"a,1\nb,2\n5\",4\n";
  EXPECT_EQ(total("v", table), "2:1: this quote takes in the next two lines, which --quote=double would allow; if quotes are just text in this table, give --quote=none\n");
  EXPECT_EQ(total("v", table, {.quoting = Quoting::None}), "7\n");
  EXPECT_EQ(total("v", table, {.quoting = Quoting::Double}), "4\n");
}

TEST(Where, KeepsRowsBeforeTheFormulaSeesThem) {
  const char *table = "n,v\n0,1\n2,3\n,5\n4,9\n";
  EXPECT_EQ(mapped("in n: int; idiv(8, n)", table, {.values = {{"low", 0}}, .where = "n > low"}), "n,v,result\n2,3,4\n4,9,2\n");
  EXPECT_EQ(mapped("v / sum(v)", table, {.where = "n"}), "n,v,result\n2,3,0.25\n4,9,0.75\n");
  EXPECT_EQ(mapped("v", table, {.where = "v > mean(v)"}), "n,v,result\n,5,5\n4,9,9\n");
  EXPECT_EQ(mapped("in v: int; 1 % (v - 9) + row()", table, {.where = "v > 3"}), "1:14: integer division by zero\n5:1: in this row\n");
  EXPECT_EQ(mapped("v", table, {.where = "v * 1j"}), "1:1: the condition of --where must give one real number\n");
}
// clang-format on

} // namespace
} // namespace rpn
