#include <embrittle/base/text.h>

#include "input/table.h"
#include "studies/extrapolation.h"
#include "support.h"

#include <random>

namespace Embrittle::Testing {
namespace {
std::vector<double> column_b(const std::string &text) {
  const Table table(text, "t.csv");
  return table.column_at(std::find(table.names.begin(), table.names.end(), "b") -
                         table.names.begin());
}

/// Expected: the numbers from which the text was written.
TEST(TableProperty, SpreadsheetDressChangesNoNumber) {
  std::mt19937 random(4);
  for (int trial = 0; trial < 300; ++trial) {
    const char separator = ",;\t"[random() % 3];
    const char mark = separator != ',' && random() % 2 == 0 ? ',' : '.';
    const std::string quote = random() % 3 == 0 ? "\"" : "";
    const std::string empty_row = random() % 2 == 0 ? "\n" : std::string{separator, '\n'};
    std::string text = random() % 2 == 0 ? "Tests of 2005" + empty_row + empty_row : "";
    text += quote + "LOAD" + quote + separator + " Time h\n";
    std::array<std::vector<double>, 2> columns;
    for (unsigned int row = 1 + random() % 6; row > 0; --row) {
      for (auto &column : columns) {
        column.push_back((static_cast<double>(random() % 20000) - 1000) / 100);
        std::string cell = format_number(column.back());
        std::replace(cell.begin(), cell.end(), '.', mark);
        text += quote + cell + quote + (&column == columns.data() ? separator : '\n');
      }
      text += random() % 4 == 0 ? empty_row : "";
    }
    const Table table(text, "t.csv");
    EXPECT_EQ(table.column_at(0), columns[0]) << text;
    EXPECT_EQ(table.column_at(1), columns[1]) << text;
  }
}

TEST(Table, AmbiguousCellsAreRefusedByLine) {
  for (const auto &[text, cause] : Values{{"a,b\n1,2\n0,5,3\n", "line 3: there are more cells"},
                                          {"a,b\n0.5,\"1,701\"\n", "line 2: '1,701'"},
                                          {"a;b\n0,5;1.701\n", "thousands"},
                                          {"a,b\n1,2\n3,n/a\n", "line 3: 'n/a'"},
                                          {"a,b\n1,2\n#N/A,#N/A\n", "line 3: '#N/A'"},
                                          {"a,b\n#N/A,#N/A\n1,2\n", "line 2: '#N/A'"},
                                          {"1,2\n3,4\n", "no header"}})
    EXPECT_TRUE(contains(input_error_of([&, text = text] { column_b(text); }), cause)) << cause;
}

/// Expected: the numbers from which the text was written.
TEST(Table, NoRowOfDataIsLostAndNoOtherIsTaken) {
  for (const std::string text :
       {"name,b\n1/2\" bar,1\nM8,2\n3/4\" bar,4\n", "name,b\n\"one\n\"\"A\"\", new\",1\nM8,2\nM9,4",
        "name,b\n\"1/2\" bar,1\nM8,2\nM9,4\n", "name,b\nA,1\nB,2\nC,4\nTotal,7\n",
        "name,b\nA,1\nB,2\nC,4\n\nMean:,2.33\nStd. dev.,1.5\nMax,4\n",
        "b,name\n1,A\n2,B\n3,Batch total\n4,C\n7,Grand Total\n", "name,b\nA,1\nB,2\nC,4\n,7\n",
        "name,b,T,remark\nmin,1,20\nSTD,2,20,new\nmax,4,20,mean of two\n",
        "Operator,Smith\nTemperature,23\n\nname,b\nA,1\nB,2\nC,4\nSource: the lab\n",
        "Tests, of May, by us\nname,b\nA,1\nB,2\nname,b\nC,4\n",
        "sep=;\nname;b\n-;kN\nA;1\nB;2\nC;4"})
    EXPECT_EQ(column_b(text), (std::vector<double>{1, 2, 4})) << text;
  for (const std::string cell : {"\"1,388.25\"", "\"1.388,25\"", "1 388.25", "1'388.25"})
    EXPECT_EQ(column_b("a,b\nx," + cell), std::vector{1388.25}) << cell;
}

TEST(Table, WhatMayBeMisreadDrawsAWarning) {
  for (const auto &[text, cause] :
       Values{{"a,b\n1,10\n2,25\n4,30\n7,65\n", "line 5 is the sum"},
              {"a,b,c\nx,1,2\n\",2,3\n\",4,5\n", "line 3 opens a quote"}})
    EXPECT_TRUE(contains(Table(text, "t.csv").warnings.at(0), cause)) << cause;
}

/// Expected: the limit and the exponent of the law that made the values.
TEST(Extrapolation, RecoversAPowerLaw) {
  const auto law = [](const double h) { return 7 - 3 * std::pow(h, 1.5); };
  const auto limit = Extrapolation::of({1, 0.4, 0.25}, {law(1), law(0.4), law(0.25)});
  ASSERT_TRUE(limit);
  EXPECT_NEAR(limit->order, 1.5, 1e-9);
  EXPECT_NEAR(limit->value, 7, 1e-9);
  EXPECT_FALSE(Extrapolation::of({1, 0.5, 0.25}, {1, 2, 1.5}));
  EXPECT_FALSE(Extrapolation::of({1, 0.5, 0.25}, {1, 2, 3}));
}
} // namespace
} // namespace Embrittle::Testing
