// Bounds must hold every value that muParser gives, which is the independent source here.

#include "input/formula_bounds.h"
#include "support.h"

#include <random>

namespace Embrittle::Testing {
namespace {

const std::vector<std::string> bounded_formulas = {
    "-x^2 + 2^-t * 3 - -y",
    "2^t^2 / (3 + x)",
    "x < t == y > 0",
    "x > 0 || y > 0 && t > 1",
    "x > 0 | y > 0 & t",
    "x > 0 ? y > 0 ? 1 : 2 : t < 1 ? 3 : t",
    "if(x, t, y) + int(3 * t)",
    "abs(x - t) + min(x, y, t) - max(x * t, y)",
    "floor(3 * t) - ceil(x * t) + rint(y) + sign(t - x)",
    "sin(5 * t) * cos(x + t) + tan(t / 2)",
    "cot(t + 0.3) + sec(x) + csc(0.5 + t)",
    "exp(-((t - 1) / 0.3)^2) + ln(t + 1) + log(2 + x) + log2(t + 3) + log10(t + 1)",
    "asin(x * t / 2) + acos(y) + atan(t) + atan2(y, x - t)",
    "sqrt(t) + pow(t, 1.5) + (t + 1)^x",
    "sinh(t) + cosh(t - 1) + tanh(x * t) + asinh(t) + acosh(1 + t) + atanh(x / 2) + erfc(t - 1)",
    "sum(x, y, t) * avg(x, t) / (1 + t)^-2 + (t != x) + (t >= y) + (t <= 1) + 2.1d-1 * pi"};

TEST(FormulaBounds, HoldTheValuesAndRatesOfMuParser) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> share(0, 1);
  for (const std::string &text : bounded_formulas) {
    const Expression formula(text, {}, {"test", std::nullopt, {}, of_space_and_time});
    for (unsigned int trial = 0; trial < 2000; ++trial) {
      const double size = std::pow(10, -3 * share(random));
      SpaceTimeBox box, point;
      std::array<double, 4> at{};
      for (std::size_t d = 0; d < box.size(); ++d) {
        const double lower = (d == 3 ? 0 : -1) + (2 - size) * share(random);
        box[d] = {lower, lower + size};
        at[d] = lower + size * share(random);
        point[d] = {at[d], at[d]};
      }
      const double value = formula.evaluate(at), rounding = 1e-9 * (1 + std::abs(value));
      const Enclosure all = (*formula.bounds())(box);
      ASSERT_NEAR((*formula.bounds())(point).value.middle(), value, rounding) << text;
      ASSERT_TRUE((all.value + Interval{-rounding, rounding}).contains(value)) << text;

      const double delay = box[3].upper - std::exchange(at[3], box[3].upper);
      const Interval rise = all.rate * Interval{delay, delay} + Interval{-rounding, rounding};
      ASSERT_TRUE(rise.contains(formula.evaluate(at) - value)) << text;
    }
  }
}

TEST(FormulaBounds, FindANarrowTop) {
  const Expression formula("1 + 5 * exp(-((t - 617) / 1e-6)^2)", {},
                           {"test", std::nullopt, {}, of_time});
  EXPECT_NEAR(formula.bounds()->largest_magnitude({{{}, {}, {}, {0, 1e4}}}), 6, 0.6);
}

} // namespace
} // namespace Embrittle::Testing
