#include <embrittle/base/text.h>

#include "input/command_line.h"
#include "input/encoding.h"
#include "support.h"

#include <random>

namespace Embrittle::Testing {
namespace {
double value_of(const std::string &text, const std::string &unit) {
  return Expression(text, {{"a", 2}}, {"here", unit, {}, {}}).at_time(0);
}

/// Expected: the definitions of the units and of the SI prefixes.
TEST(Input, UnitsConvert) {
  EXPECT_DOUBLE_EQ(value_of("210 GPa", "MPa"), 210000);
  EXPECT_DOUBLE_EQ(value_of("210gpa", "MPa"), 210000);
  EXPECT_DOUBLE_EQ(value_of("2.7 kJ/m^2", "N/mm"), 2.7);
  EXPECT_DOUBLE_EQ(value_of("3.8e-11 m^2/s", "mm^2/s"), 3.8e-5);
  EXPECT_DOUBLE_EQ(value_of("30000 J/mol", "kJ/mol"), 30);
  EXPECT_DOUBLE_EQ(value_of("2 cm3/mol", "mm^3/mol"), 2000);
  EXPECT_DOUBLE_EQ(value_of("23 degC", "K"), 296.15);
  EXPECT_DOUBLE_EQ(value_of("1000 h", "s"), 3.6e6);
  EXPECT_DOUBLE_EQ(value_of("0.5 wt ppm", "wt ppm"), 0.5);
  EXPECT_TRUE(contains(input_error_of([] { value_of("3 mm", "MPa"); }), "a length"));
  EXPECT_DOUBLE_EQ(value_of("5 mN", "N"), 5e-3);
  EXPECT_NE(input_error_of([] { value_of("5 mPa", "MPa"); }), "");
}

/// Expected: the definitions of the units.
TEST(Input, ThermalUnitsConvertAsDataSheetsPrintThem) {
  for (const char *unit : {"W/(m K)", "W/mK", "W/m K", "W/m-K", "W/m\u00B7K", "W/(m \u00B0C)"})
    EXPECT_DOUBLE_EQ(value_of(std::string("16 ") + unit, "W/(m K)"), 16) << unit;
  for (const char *unit : {"W/(m^2 K)", "W/m2K", "W/m^2K", "W/m\u00B2\u00B7K", "W/m^2/K"})
    EXPECT_DOUBLE_EQ(value_of(std::string("25 ") + unit, "kW/(m^2 K)"), 0.025) << unit;
  for (const char *text : {"16e-6 1/K", "16e-6 /K", "16e-6/degC", "16 ppm/K", "16 um/(m K)"})
    EXPECT_DOUBLE_EQ(value_of(text, "1/K"), 16e-6) << text;
  EXPECT_DOUBLE_EQ(value_of("3.6e6 J/m3K", "MPa/K"), 3.6);
  EXPECT_DOUBLE_EQ(value_of("68 degF", "K"), 293.15);
  EXPECT_TRUE(contains(input_error_of([] { value_of("500 J/kgK", "MPa/K"); }),
                       "a specific heat, but a heat capacity per volume"));
}

/// Expected: plain arithmetic, with C's precedence of operators.
TEST(Input, FormulasEvaluate) {
  EXPECT_DOUBLE_EQ(value_of("2.1d5", ""), 2.1e5);
  EXPECT_DOUBLE_EQ(value_of("a * pi", ""), 2 * M_PI);
  EXPECT_DOUBLE_EQ(value_of("(a > 1 && abs(-a) == 2) || a < 0", ""), 1);
  EXPECT_DOUBLE_EQ(value_of("a<1||a>7||a>1&&a<3", ""), 1);
  EXPECT_DOUBLE_EQ(value_of("a >= 3 ? 1 : max(a, 5)", ""), 5);
  EXPECT_DOUBLE_EQ(make_parameters({{"Constants", "a = 2*pi, b = max(a, 7), c = 1 h"},
                                    {"Time/End time", "b * c"}})
                       .number("Time/End time"),
                   7 * 3600);
}

TEST(Input, AmbiguousFormulasAreRefused) {
  for (const auto &[text, cause] : Values{{"0,3", "comma"},
                                          {"a = 1", "=="},
                                          {"2 * b", "'b'"},
                                          {"2 * t", "'t'"},
                                          {"1 / 0", "finite"},
                                          {"(1 + 2", "parenthes"},
                                          {std::string(5000, '1'), "limit"}})
    EXPECT_TRUE(contains(input_error_of([&, text = text] { value_of(text, ""); }), cause)) << cause;
}

/// Expected: the same operations, done in C++.
TEST(InputProperty, RandomFormulasMatchTheirValues) {
  std::mt19937 random(1);
  const std::function<std::pair<std::string, double>(int)> make = [&](const int depth) {
    if (depth == 0) {
      const unsigned int digits = 1 + random() % 99;
      return std::pair(std::to_string(digits) + "eEdD"[random() % 4] + "-1", digits / 10.);
    }
    const auto [left, a] = make(depth - 1);
    const auto [right, b] = make(static_cast<int>(random() % depth));
    const std::vector<std::pair<std::string, double>> forms = {
        {"(" + left + " + " + right + ")", a + b},
        {left + "*" + right, a * b},
        {"(" + left + "-" + right + ")", a - b},
        {"(a<0||a>1&&a<3?" + left + ":" + right + ")", a},
        {"(a>1&&a<0||-a>0?" + left + ":" + right + ")", b},
        {"min(" + left + ", " + right + ")", std::min(a, b)}};
    return forms[random() % forms.size()];
  };
  for (int i = 0; i < 300; ++i) {
    const auto [text, value] = make(3);
    EXPECT_NEAR(value_of(text, ""), value, 1e-9 * (1 + std::abs(value))) << text;
  }
}

/// Expected: the product of the factors that define the units.
TEST(InputProperty, RandomProductsOfUnitsConvert) {
  std::mt19937 random(2);
  const std::vector<std::tuple<std::string, std::string, double>> units = {
      {"m", "mm", 1e3}, {"h", "s", 3600}, {"kN", "N", 1e3}, {"GPa", "MPa", 1e3}, {"kg", "g", 1e3}};
  for (int i = 0; i < 300; ++i) {
    std::string from = "K", to = "K";
    double factor = 1;
    for (int term = 0; term < 3; ++term) {
      const auto &[large, bare, size] = units[random() % units.size()];
      const int power = 1 + static_cast<int>(random() % 3);
      const char mark = "*/ "[random() % 3];
      from += mark + large + "^" + std::to_string(power);
      to += mark + bare + "^" + std::to_string(power);
      factor *= std::pow(size, mark == '/' ? -power : power);
    }
    EXPECT_NEAR(value_of("1.5 " + from, to) / factor, 1.5, 1e-12) << from;
  }
}

TEST(InputProperty, NoiseGivesAValueOrAnInputError) {
  std::mt19937 random(3);
  const std::vector<std::string> pieces = {"1", "2.5", "e",   "d",   "a",    "x",  "(", ")",
                                           ",", ";",   ":",   "?",   "=",    "^",  "/", "-",
                                           " ", "mm",  "GPa", "sin", "\xFF", "\"", "{"};
  unsigned int n_refused = 0;
  for (int i = 0; i < 2000; ++i) {
    std::string text;
    for (unsigned int length = 1 + random() % 6; length > 0; --length)
      text += pieces[random() % pieces.size()];
    const auto read = [&] { EXPECT_TRUE(std::isfinite(value_of(text, "mm"))) << text; };
    n_refused += input_error_of(read).empty() ? 0 : 1;
    input_error_of([&] { CommandLine({"case.prm", "--set", text, text}); });
    EXPECT_EQ(decode_text(decode_text(text)), decode_text(text));
  }
  EXPECT_GT(n_refused, 1000U);
  EXPECT_LT(n_refused, 2000U);
}

TEST(Output, NamesStayText) {
  const Record record{
      {{"=cmd(), \"a\"", 1.5}, {"note", std::string("two\nlines\\")}, {"none", {}}}};
  EXPECT_EQ(record.csv_header(), "\"'=cmd(), \"\"a\"\"\",note,none\n");
  EXPECT_EQ(record.csv_row(), "1.5,\"two\nlines\\\",\n");
  EXPECT_EQ(record.json(), "{\n  \"=cmd(), \\\"a\\\"\": 1.5,\n  \"note\": \"two\\nlines\\\\\",\n"
                           "  \"none\": null\n}\n");
}
} // namespace
} // namespace Embrittle::Testing
