#include "enclosure.h"

#include <map>
#include <numeric>

namespace Embrittle {

namespace {
using Function = double (*)(double);
using Arguments = const Enclosure *;

Enclosure exactly(const double value) {
  return {{value, value}};
}

/// What cannot take two values has none of the traits of its arguments.
Enclosure settled(const Enclosure &a) {
  return a.value.is_point() ? Enclosure{a.value} : a;
}

Enclosure bent(Enclosure a) {
  a.traits |= a.has(Enclosure::varies_in_time) ? Enclosure::bends_in_time : 0U;
  return a;
}

/// Marks that `result` may have a kink where `argument` passes some value.
Enclosure kinked(Enclosure result, const Enclosure &argument) {
  result.traits |= argument.traits;
  if (argument.has(Enclosure::varies_in_time) && !argument.has(Enclosure::varies_in_space))
    result.traits |= Enclosure::switches;
  return bent(result);
}

/// A function that climbs in steps through `range` as `argument` rises.
Enclosure stairs(const Interval &range, const Enclosure &argument) {
  Enclosure result = kinked({range, argument.rate * Interval{0, infinity}}, argument);
  result.traits |= (argument.has(Enclosure::varies_in_space) ? Enclosure::jumps_in_space : 0U) |
                   (argument.has(Enclosure::varies_in_time) ? Enclosure::jumps_in_time : 0U);
  return settled(result);
}

Enclosure stairs(const Function function, const Enclosure &a) {
  return stairs(Interval::hull({function(a.value.lower), function(a.value.upper)}), a);
}

Enclosure operator-(const Enclosure &a) {
  return {-a.value, -a.rate, a.traits};
}

Enclosure operator+(const Enclosure &a, const Enclosure &b) {
  Enclosure sum = {a.value + b.value, a.rate + b.rate, a.traits | b.traits};
  // Terms that cancel, or vanish in the rounding, would keep a max() on its kink for ever.
  if (sum.value.is_point())
    return {sum.value, {}, sum.traits & Enclosure::switches};
  if (sum.rate.is(0))
    sum.traits &=
        ~(Enclosure::varies_in_time | Enclosure::bends_in_time | Enclosure::jumps_in_time);
  return sum;
}

Enclosure operator-(const Enclosure &a, const Enclosure &b) {
  return a + -b;
}

Enclosure operator*(const Enclosure &a, const Enclosure &b) {
  const Enclosure product = {a.value * b.value, a.rate * b.value + a.value * b.rate,
                             a.traits | b.traits};
  return settled((a.traits & b.traits & Enclosure::varies_in_time) != 0 ? bent(product) : product);
}

Enclosure operator/(const Enclosure &a, const Enclosure &b) {
  const Interval value = a.value / b.value;
  const Enclosure quotient = {value, (a.rate - value * b.rate) / b.value, a.traits | b.traits};
  return settled(b.has(Enclosure::varies_in_time) ? bent(quotient) : quotient);
}

/// The range of a function that is monotone on either side of zero.
template <typename Callable>
Interval image(const Callable &function, const Interval &x) {
  return Interval::hull(
      {function(x.lower), function(x.upper), function(std::clamp(0.0, x.lower, x.upper))});
}

/// Both the function and its `slope` must be monotone on either side of zero.
template <typename Value, typename Slope>
Enclosure smooth(const Enclosure &a, const Value &function, const Slope &slope,
                 const Interval &domain = Interval::anything()) {
  const Interval x = a.value.is_point()
                         ? a.value
                         : Interval{std::clamp(a.value.lower, domain.lower, domain.upper),
                                    std::clamp(a.value.upper, domain.lower, domain.upper)};
  return settled(
      bent({image(function, x), a.rate.is(0) ? a.rate : image(slope, x) * a.rate, a.traits}));
}

Enclosure exponential(const Enclosure &a) {
  const auto function = [](const double x) { return std::exp(x); };
  return smooth(a, function, function);
}

Enclosure logarithm(const Enclosure &a) {
  return smooth(
      a, [](const double x) { return std::log(x); }, [](const double x) { return 1 / x; },
      {0, infinity});
}

Enclosure arc_tangent(const Enclosure &a) {
  return smooth(
      a, [](const double x) { return std::atan(x); },
      [](const double x) { return 1 / (1 + x * x); });
}

Enclosure arc_sine(const Enclosure &a) {
  return smooth(
      a, [](const double x) { return std::asin(x); },
      [](const double x) { return 1 / std::sqrt(1 - x * x); }, {-1, 1});
}

Enclosure power(const Enclosure &base, const Enclosure &exponent) {
  if (!exponent.value.is_point() && base.value.lower < 0)
    return bent({Interval::anything(), Interval::anything(), base.traits | exponent.traits});
  if (!exponent.value.is_point())
    return exponential(exponent * logarithm(base));
  const double n = exponent.value.lower;
  if (n < 0)
    return exactly(1) / power(base, -exponent);
  return smooth(
      base, [n](const double x) { return std::pow(x, n); },
      [n](const double x) { return n * std::pow(x, n - 1); },
      {n == std::round(n) ? -infinity : 0, infinity});
}

Interval sine_of(const Interval &x) {
  const auto passes = [&](const double angle) {
    return std::floor((x.upper - angle) / (2 * M_PI)) > std::floor((x.lower - angle) / (2 * M_PI));
  };
  if (!(x.width() < 2 * M_PI))
    return {-1, 1};
  const Interval ends = Interval::hull({std::sin(x.lower), std::sin(x.upper)});
  return {passes(-M_PI_2) ? -1 : ends.lower, passes(M_PI_2) ? 1 : ends.upper};
}

Enclosure sine(const Enclosure &a) {
  return bent({sine_of(a.value), sine_of(a.value + Interval{M_PI_2, M_PI_2}) * a.rate, a.traits});
}

Enclosure cosine(const Enclosure &a) {
  return sine(a + exactly(M_PI_2));
}

/// A jump in either direction.
Enclosure toggled(const Interval &range, const Enclosure &argument) {
  return stairs(range, {argument.value, argument.rate * Interval{-1, 1}, argument.traits});
}

Enclosure angle(const Enclosure &y, const Enclosure &x) {
  if (x.value.is_point() && y.value.is_point())
    return exactly(std::atan2(y.value.lower, x.value.lower));
  if (!y.value.contains(0))
    return exactly(std::copysign(M_PI_2, y.value.lower)) - arc_tangent(x / y);
  if (x.value.lower > 0 || (x.value.upper < 0 && y.value.lower == 0))
    return arc_tangent(y / x) + exactly(x.value.lower > 0 ? 0 : M_PI);
  return toggled({-M_PI, M_PI}, {{}, hull(x.rate, y.rate), x.traits | y.traits});
}

/// Touching counts as a kink, which would otherwise hide between two boxes.
Enclosure maximum(const Enclosure &a, const Enclosure &b) {
  if (a.value.lower > b.value.upper || b.value.lower > a.value.upper)
    return a.value.lower > b.value.upper ? a : b;
  const Interval value = {std::max(a.value.lower, b.value.lower),
                          std::max(a.value.upper, b.value.upper)};
  const Enclosure result = kinked({value, hull(a.rate, b.rate)}, a - b);
  return value.is_point() ? Enclosure{value, {}, result.traits & Enclosure::switches} : result;
}

Enclosure absolute(const Enclosure &a) {
  Enclosure result = maximum(a, -a);
  result.value.lower = std::max(result.value.lower, 0.0);
  return result;
}

Enclosure exceeds(const Enclosure &a, const Enclosure &b) {
  return stairs({a.value.lower > b.value.upper ? 1. : 0., a.value.upper > b.value.lower ? 1. : 0.},
                a - b);
}

Enclosure differs(const Enclosure &a, const Enclosure &b) {
  const Enclosure gap = a - b;
  return gap.value.contains(0) ? toggled({0, gap.value.is(0) ? 0. : 1.}, gap) : exactly(1);
}

/// 1 where `a` is not zero. A condition keeps its traits, which say more than those of a new test.
Enclosure truth(const Enclosure &a) {
  const bool is_condition = a.value.lower == 0 && a.value.upper == 1 &&
                            (a.has(Enclosure::jumps_in_space) || a.has(Enclosure::jumps_in_time));
  return is_condition ? a : differs(a, exactly(0));
}

/// deal.II rounds the arguments of if(), | and &.
Enclosure rounded(const Enclosure &a) {
  return stairs([](const double x) { return std::round(x); }, a);
}

Enclosure negation(const Enclosure &condition) {
  return exactly(1) - condition;
}

Enclosure either(const Enclosure &a, const Enclosure &b) {
  return negation(negation(truth(a)) * negation(truth(b)));
}

Enclosure choice(const Enclosure &test, const Enclosure &then, const Enclosure &otherwise) {
  const Enclosure condition = truth(test);
  if (condition.value.is_point())
    return condition.value.is(1) ? then : otherwise;
  return settled({hull(then.value, otherwise.value),
                  hull(then.rate, otherwise.rate) + condition.rate * (then.value - otherwise.value),
                  condition.traits | then.traits | otherwise.traits});
}

template <typename Combine>
Enclosure folded(Arguments a, const std::size_t n, const Combine &combine) {
  return std::accumulate(a + 1, a + n, a[0], combine);
}

Enclosure total(Arguments a, const std::size_t n) {
  return folded(a, n, [](const Enclosure &x, const Enclosure &y) { return x + y; });
}
} // namespace

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are whole expressions
#define EMBRITTLE_RULE(name, result)                                                               \
  {                                                                                                \
    name, [](Arguments a, [[maybe_unused]] const std::size_t n) { return result; }                 \
  }
#define EMBRITTLE_SMOOTH(name, slope, lowest, highest)                                             \
  EMBRITTLE_RULE(#name, smooth(                                                                    \
                            a[0], [](const double x) { return std::name(x); },                     \
                            [](const double x) { return slope; }, {lowest, highest}))
// NOLINTEND(bugprone-macro-parentheses)

EnclosingRule enclosing_rule(const std::string &name) {
  static const std::map<std::string, EnclosingRule> rules = {
      EMBRITTLE_RULE("negate", -a[0]),
      EMBRITTLE_RULE("+", a[0] + a[1]),
      EMBRITTLE_RULE("-", a[0] - a[1]),
      EMBRITTLE_RULE("*", a[0] * a[1]),
      EMBRITTLE_RULE("/", a[0] / a[1]),
      EMBRITTLE_RULE("^", power(a[0], a[1])),
      EMBRITTLE_RULE(">", exceeds(a[0], a[1])),
      EMBRITTLE_RULE("<", exceeds(a[1], a[0])),
      EMBRITTLE_RULE("<=", negation(exceeds(a[0], a[1]))),
      EMBRITTLE_RULE(">=", negation(exceeds(a[1], a[0]))),
      EMBRITTLE_RULE("!=", differs(a[0], a[1])),
      EMBRITTLE_RULE("==", negation(differs(a[0], a[1]))),
      EMBRITTLE_RULE("&&", truth(a[0]) * truth(a[1])),
      EMBRITTLE_RULE("||", either(a[0], a[1])),
      EMBRITTLE_RULE("&", truth(rounded(a[0])) * truth(rounded(a[1]))),
      EMBRITTLE_RULE("|", either(rounded(a[0]), rounded(a[1]))),
      EMBRITTLE_RULE("?", choice(a[0], a[1], a[2])),
      EMBRITTLE_RULE("if", choice(rounded(a[0]), a[1], a[2])),
      EMBRITTLE_RULE("abs", absolute(a[0])),
      EMBRITTLE_RULE("max", folded(a, n, maximum)),
      EMBRITTLE_RULE("min", folded(a, n, [](auto x, auto y) { return -maximum(-x, -y); })),
      EMBRITTLE_RULE("sum", total(a, n)),
      EMBRITTLE_RULE("avg", total(a, n) / exactly(n)),
      EMBRITTLE_RULE("int", rounded(a[0])),
      EMBRITTLE_RULE("rint", stairs([](double x) { return std::floor(x + 0.5); }, a[0])),
      EMBRITTLE_RULE("floor", stairs([](double x) { return std::floor(x); }, a[0])),
      EMBRITTLE_RULE("ceil", stairs([](double x) { return std::ceil(x); }, a[0])),
      EMBRITTLE_RULE("sign", exceeds(a[0], exactly(0)) - exceeds(exactly(0), a[0])),
      EMBRITTLE_RULE("pow", power(a[0], a[1])),
      EMBRITTLE_RULE("exp", exponential(a[0])),
      EMBRITTLE_RULE("ln", logarithm(a[0])),
      EMBRITTLE_RULE("log", logarithm(a[0])),
      EMBRITTLE_RULE("log2", logarithm(a[0]) / exactly(M_LN2)),
      EMBRITTLE_RULE("log10", logarithm(a[0]) / exactly(M_LN10)),
      EMBRITTLE_RULE("sin", sine(a[0])),
      EMBRITTLE_RULE("cos", cosine(a[0])),
      EMBRITTLE_RULE("tan", sine(a[0]) / cosine(a[0])),
      EMBRITTLE_RULE("cot", cosine(a[0]) / sine(a[0])),
      EMBRITTLE_RULE("sec", exactly(1) / cosine(a[0])),
      EMBRITTLE_RULE("csc", exactly(1) / sine(a[0])),
      EMBRITTLE_RULE("asin", arc_sine(a[0])),
      EMBRITTLE_RULE("acos", exactly(M_PI_2) - arc_sine(a[0])),
      EMBRITTLE_RULE("atan", arc_tangent(a[0])),
      EMBRITTLE_RULE("atan2", angle(a[0], a[1])),
      EMBRITTLE_SMOOTH(sqrt, 0.5 / std::sqrt(x), 0, infinity),
      EMBRITTLE_SMOOTH(sinh, std::cosh(x), -infinity, infinity),
      EMBRITTLE_SMOOTH(cosh, std::sinh(x), -infinity, infinity),
      EMBRITTLE_SMOOTH(tanh, std::pow(std::cosh(x), -2), -infinity, infinity),
      EMBRITTLE_SMOOTH(asinh, 1 / std::hypot(1, x), -infinity, infinity),
      EMBRITTLE_SMOOTH(acosh, 1 / std::sqrt(x * x - 1), 1, infinity),
      EMBRITTLE_SMOOTH(atanh, 1 / (1 - x * x), -1, 1),
      EMBRITTLE_SMOOTH(erfc, -M_2_SQRTPI * std::exp(-x * x), -infinity, infinity)};
  return rules.at(name);
}

#undef EMBRITTLE_SMOOTH
#undef EMBRITTLE_RULE

} // namespace Embrittle
