#include <embrittle/materials/growth_law.h>

#include "fatigue/measured_rates.h"

#include <boost/math/statistics/linear_regression.hpp>

namespace Embrittle {
namespace {

/// Measured rates at one load ratio, on logarithmic axes.
class RateCurve {
public:
  /// The points must be sorted, and have two ranges at least.
  RateCurve(const std::vector<double> &ranges, const std::vector<double> &rates) {
    // Tests scatter. Pooling each point with a faster one before it gives the nearest rising curve.
    for (std::size_t i = 0; i < ranges.size(); ++i) {
      Knot knot = {ranges[i], rates[i], 1};
      for (; !knots.empty() && (knots.back().rate > knot.rate ||
                                ranges[i - static_cast<std::size_t>(knot.count)] == ranges[i]);
           knots.pop_back()) {
        const double count = knots.back().count + knot.count, share = knot.count / count;
        knot = {knots.back().range + share * (knot.range - knots.back().range),
                knots.back().rate + share * (knot.rate - knots.back().rate), count};
      }
      knots.push_back(knot);
    }
    slope = boost::math::statistics::simple_ordinary_least_squares(ranges, rates).second;
    span = {ranges.front(), ranges.back()};
  }

  bool rises() const { return knots.size() > 1 && slope > 0; }
  bool covers(const double range) const { return range > span[0] - 1e-3 && range < span[1] + 1e-3; }
  std::string describe_span() const {
    return format_number(std::exp(span[0]), 3) + " to " + format_number(std::exp(span[1]), 3);
  }

  /// Beyond its ends it goes on with the slope of the whole. Above them, a steeper end keeps its
  /// own.
  double rate(const double range) const {
    const auto upper =
        std::lower_bound(knots.begin(), knots.end(), range,
                         [](const Knot &knot, const double x) { return knot.range < x; });
    if (upper == knots.begin())
      return upper->rate + slope * (range - upper->range);
    const Knot &last = upper[-1];
    if (upper != knots.end())
      return last.rate + last.slope_to(*upper) * (range - last.range);
    constexpr double stretch = 0.1; // of the logarithm: points that are nearer give only scatter
    const auto earlier = std::find_if(knots.rbegin(), knots.rend() - 1, [&](const Knot &knot) {
      return knot.range < last.range - stretch;
    });
    return last.rate + std::max(slope, earlier->slope_to(last)) * (range - last.range);
  }

private:
  struct Knot {
    double range, rate, count;
    double slope_to(const Knot &other) const { return (other.rate - rate) / (other.range - range); }
  };
  std::vector<Knot> knots;
  double slope = 0;
  std::array<double, 2> span{};
};

class TableGrowth : public GrowthLaw {
  static constexpr const char *section = "Fatigue/Table/", *path = "Fatigue/Table/File",
                              *beyond_path = "Fatigue/Table/Other cycles are";

public:
  static void declare_parameters(Parameters &parameters) {
    parameters.declare_files(path, "A CSV file with the growth in a cycle against the range of K, "
                                   "perhaps at several load ratios.");
    for (const std::string name : {"Range column", "Rate column", "Ratio column"})
      parameters.declare_text(section + name, "",
                              "Its name in the File, if the names do not show it.");
    parameters.declare_choice(
        beyond_path, {"refused", "extrapolated"},
        "What becomes of cycles with a range of K outside the table, or with a higher load ratio "
        "than it has. 'refused' allows them only 5% of the life.");
  }

  explicit TableGrowth(const Parameters &parameters)
      : extrapolates(parameters.choice(beyond_path) == "extrapolated") {
    if (parameters.text(path).empty())
      parameters.fail_as_missing(path);
    TableReader reader(parameters, path);
    std::vector<MeasuredRate> rows = read_rates(reader, section, true);
    has_ratios = rows[0].ratio.has_value();
    std::sort(rows.begin(), rows.end(),
              [](const auto &a, const auto &b) { return a.range < b.range; });
    std::map<double, std::array<std::vector<double>, 2>> by_ratio;
    for (const MeasuredRate &row : rows) {
      auto &[ranges, rates] = by_ratio[std::min(
          std::round(row.ratio.value_or(0) / same_ratio) * same_ratio, 1 - same_ratio)];
      ranges.push_back(std::log(row.range));
      rates.push_back(std::log(row.rate));
    }
    for (const auto &[ratio, points] : by_ratio)
      if (points[0].front() == points[0].back() ||
          !curves.try_emplace(ratio, points[0], points[1]).first->second.rises())
        reader.fail("the growth does not rise with the range of K" +
                    (has_ratios ? " at R = " + format_number(ratio) : "") +
                    ". Give two ranges or more for each load ratio, and check the columns.");
    reader.report();
  }

  /// Between load ratios it follows Walker's rule: the logarithm is linear in that of 1 - R.
  double growth_per_cycle(const TipCycle &cycle) const override {
    const double range = std::log(cycle.range()), ratio = cycle.ratio();
    const auto upper = curve_above(ratio);
    const double above = upper->second.rate(range);
    if (!has_ratios || (upper == curves.begin() && !is_above_all(ratio)))
      return std::exp(above);
    // A cycle does no less harm than one of its range at the highest ratio, and no more than one
    // with its peak.
    const auto with_same_peak = [&] {
      return upper->second.rate(std::log(cycle.peak * (1 - upper->first)));
    };
    if (upper == curves.begin())
      return std::exp(with_same_peak());
    const auto lower = std::prev(upper);
    const double below = lower->second.rate(range);
    const double share = std::log((1 - ratio) / (1 - lower->first)) /
                         std::log((1 - upper->first) / (1 - lower->first));
    const double rate = below + share * (above - below);
    return std::exp(share <= 1 ? rate : std::max(above, std::min(rate, with_same_peak())));
  }

  /// Curves at a higher ratio are measured at lower ranges, so one of the two neighbours will do.
  bool covers(const TipCycle &cycle) const override {
    const double range = std::log(cycle.range()), ratio = cycle.ratio();
    const auto upper = curve_above(ratio);
    const bool is_between = upper != curves.begin() && ratio < upper->first - same_ratio;
    return extrapolates ||
           (!is_above_all(ratio) && (upper->second.covers(range) ||
                                     (is_between && std::prev(upper)->second.covers(range))));
  }

  std::string refusal_of(const TipCycle &cycle) const override {
    const auto curve = curve_above(cycle.ratio());
    const std::string cause = is_above_all(cycle.ratio())
                                  ? "a load ratio of " + format_number(cycle.ratio(), 3) +
                                        ", and the table ends at " + format_number(curve->first, 3)
                                  : "a range of K of " + format_number(cycle.range(), 3) +
                                        " MPa sqrt(m), and the table has " +
                                        curve->second.describe_span();
    return std::string(path) + ": the crack grows by cycles with " + cause +
           ". Add the rates of such cycles, or set " + beyond_path + " = extrapolated.";
  }

private:
  static constexpr double same_ratio = 0.01; ///< a test holds its load ratio no better
  const bool extrapolates;
  std::map<double, RateCurve> curves;
  bool has_ratios = false;

  bool is_above_all(const double ratio) const {
    return has_ratios && ratio > curves.rbegin()->first + same_ratio;
  }
  /// Or else the last.
  std::map<double, RateCurve>::const_iterator curve_above(const double ratio) const {
    return ratio > curves.rbegin()->first ? std::prev(curves.end()) : curves.lower_bound(ratio);
  }
};

EMBRITTLE_REGISTER(GrowthLaw, TableGrowth, "table", "measured rates, from the Table/File.")
} // namespace
} // namespace Embrittle
