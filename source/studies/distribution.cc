#include "distribution.h"

#include <embrittle/base/constants.h>
#include <embrittle/base/text.h>

#include <boost/algorithm/string/erase.hpp>
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/triangular.hpp>
#include <boost/math/distributions/uniform.hpp>
#include <boost/math/distributions/weibull.hpp>
#include <boost/random/sobol.hpp>

#include <random>

namespace Embrittle {
namespace {
/// Between the `ends`, if there are any. Empty if next to nothing lies between them.
template <typename Law>
Quantile quantile_of(const Law &law, const std::vector<double> &ends) {
  constexpr double least_share = 1e-9; // of which rounding leaves seven digits
  const auto share_below = [&](const double value) {
    const auto [lowest, highest] = support(law);
    return value <= lowest ? 0 : value >= highest ? 1 : cdf(law, value);
  };
  const double first = ends.empty() ? 0 : share_below(ends[0]),
               last = ends.empty() ? 1 : share_below(ends[1]);
  if (last - first < least_share)
    return {};
  return
      [=](const double probability) { return quantile(law, first + probability * (last - first)); };
}

/// Empty unless the law takes these arguments.
Quantile make_law(const std::string &name, const std::vector<double> &a,
                  const std::vector<double> &ends) {
  namespace math = boost::math;
  if (name == "normal" && a[1] > 0)
    return quantile_of(math::normal(a[0], a[1]), ends);
  if (name == "lognormal" && a[0] > 0 && a[1] > 0) {
    const double variance = std::log1p(a[1] * a[1] / (a[0] * a[0]));
    return quantile_of(math::lognormal(std::log(a[0]) - variance / 2, std::sqrt(variance)), ends);
  }
  if (name == "uniform" && a[0] < a[1])
    return quantile_of(math::uniform(a[0], a[1]), ends);
  if (name == "weibull" && a[0] > 0 && a[1] > 0)
    return quantile_of(math::weibull(a[1], a[0]), ends);
  if (name == "triangular" && a[0] < a[2] && std::is_sorted(a.begin(), a.end()))
    return quantile_of(math::triangular(a[0], a[1], a[2]), ends);
  return {};
}

/// About their mean. Equal values share a rank.
std::vector<double> centred_ranks(const std::vector<double> &values) {
  std::vector<double> sorted = values, ranks;
  std::sort(sorted.begin(), sorted.end());
  for (const double value : values) {
    const auto [first, last] = std::equal_range(sorted.begin(), sorted.end(), value);
    ranks.push_back(static_cast<double>((first - sorted.begin()) - (sorted.end() - last)));
  }
  return ranks;
}
} // namespace

Quantile read_distribution(const std::string &text,
                           const std::function<double(const std::string &, Argument)> &number) {
  static const std::map<std::string, std::vector<Argument>> laws = {
      {"normal", {Argument::value, Argument::difference}},
      {"lognormal", {Argument::value, Argument::difference}},
      {"uniform", {Argument::value, Argument::value}},
      {"weibull", {Argument::value, Argument::pure_number}},
      {"triangular", {Argument::value, Argument::value, Argument::value}}};
  const std::size_t open = text.find('(');
  const std::string written = comparable(text.substr(0, open));
  const auto law = laws.find(boost::erase_first_copy(written, "truncated"));
  if (law == laws.end() || open == text.npos || text.back() != ')')
    return {};
  const std::vector<std::string> parts = split(text.substr(open + 1, text.size() - open - 2), ',');
  const std::vector<Argument> &kinds = law->second;
  if (parts.size() != kinds.size() + (law->first == written ? 0 : 2))
    return {};
  std::vector<double> arguments, ends;
  for (std::size_t i = 0; i < parts.size(); ++i)
    if (i >= kinds.size())
      ends.push_back(comparable(parts[i]) != "none" ? number(parts[i], Argument::value)
                     : ends.empty()                 ? -infinity
                                                    : infinity);
    else if (kinds[i] == Argument::difference && parts[i].back() == '%' && parts[0].back() != '%')
      arguments.push_back(number(parts[i], Argument::pure_number) * std::abs(arguments[0]));
    else
      arguments.push_back(number(parts[i], kinds[i]));
  return make_law(law->first, arguments, ends);
}

std::vector<std::vector<double>> sobol_points(const std::size_t n, const std::size_t n_inputs,
                                              const unsigned int seed) {
  boost::random::sobol sequence(n_inputs);
  std::mt19937_64 random(seed);
  std::vector<std::uint64_t> flips(n_inputs);
  std::generate(flips.begin(), flips.end(), random);
  std::vector<std::vector<double>> points(n);
  for (std::size_t i = 0; i < n; ++i)
    for (const std::uint64_t flip : flips) {
      const std::uint64_t digits = (i == 0 ? 0 : sequence()) ^ flip; // Boost leaves out the origin
      points[i].push_back(std::ldexp(static_cast<double>(digits >> 12U) + 0.5, -52));
    }
  return points;
}

std::pair<double, double> probability_interval(const std::size_t n_hits,
                                               const std::size_t n_trials) {
  using Binomial = boost::math::binomial_distribution<>;
  return {Binomial::find_lower_bound_on_p(n_trials, n_hits, 0.025),
          Binomial::find_upper_bound_on_p(n_trials, n_hits, 0.025)};
}

double rank_correlation(const std::vector<double> &a, const std::vector<double> &b) {
  const auto dot = [](const std::vector<double> &x, const std::vector<double> &y) {
    return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
  };
  const std::vector<double> x = centred_ranks(a), y = centred_ranks(b);
  const double scale = std::sqrt(dot(x, x) * dot(y, y));
  return scale > 0 ? dot(x, y) / scale : 0;
}

} // namespace Embrittle
