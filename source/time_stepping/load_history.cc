#include "load_history.h"

#include "input/formula_bounds.h"

namespace Embrittle {

/// One formula, on the whole body.
class LoadHistory::Signal {
public:
  Signal(const Expression &formula, const SpaceTimeBox &run, const double precision)
      : formula(formula), bounds(*formula.bounds()), body(run), precision(precision),
        largest(bounds.largest_magnitude(run)) {
    // An additive recurrence, which fills a box evenly and falls in step with no formula.
    constexpr std::array<double, 3> strides = {0.8191725134, 0.6710436067, 0.5497004779};
    for (int i = 0; i < (formula.varies_in_space() ? n_samples : 1); ++i) {
      SpaceTimeBox &point = points.emplace_back();
      for (std::size_t d = 0; d < strides.size(); ++d)
        point[d].lower = point[d].upper =
            body[d].lower + body[d].width() * std::fmod(0.5 + i * strides[d], 1.0);
    }
    points.push_back(points.back()); // moves to wherever a pulse is found
  }

  std::optional<Breakpoint> first_breakpoint(const Interval &span, const double resolution) const {
    // Bounds that see a switch at any instant tell nothing. The search for pulses still holds.
    const double instant = span.lower + span.width() / M_PI;
    if (resolution > 0 && span.width() > probe * probe * resolution &&
        over(body, {instant, instant + probe * resolution}).has(Enclosure::switches))
      return std::nullopt;
    std::vector<Interval> open = {span};
    for (unsigned int n = 0; !open.empty(); ++n) {
      const Interval part = open.back();
      open.pop_back();
      if (!over(body, part).has(Enclosure::switches))
        continue;
      const double middle = part.middle();
      if (part.width() <= resolution || middle == part.lower || middle == part.upper ||
          n > patience)
        return Breakpoint{part.lower, part.upper};
      open.insert(open.end(), {{middle, part.upper}, {part.lower, middle}});
    }
    return std::nullopt;
  }

  bool jumps(const Interval &span) const {
    const Enclosure all = over(body, span);
    return all.has(Enclosure::jumps_in_time) && all.has(Enclosure::switches) &&
           (formula.varies_in_space() ||
            std::abs(at(points[0], span.upper) - at(points[0], span.lower)) > negligible());
  }

  bool is_straight(const Interval &span) const {
    if (!over(body, span).has(Enclosure::bends_in_time))
      return true;
    // An edge that travels over the body makes a jump somewhere in every step. It may pass
    // a few of the points.
    std::size_t n_passed = 0;
    for (const SpaceTimeBox &point : points) {
      const double first = at(point, span.lower), last = at(point, span.upper);
      const double scale = std::max({std::abs(first), std::abs(last), small_load * largest});
      const double slope = (last - first) / span.width();
      if (stays_near(point, span, {first - straight * scale, first + straight * scale}, slope))
        continue;
      if (!over(point, span).has(Enclosure::jumps_in_time) ||
          ++n_passed > points.size() / edge_share)
        return false;
    }
    return true;
  }

  /// Searches the body, from where the bounds leave most room for a pulse.
  bool has_pulse(const Interval &span) {
    double level = 0;
    for (const SpaceTimeBox &point : points)
      level = std::max({level, std::abs(at(point, span.lower)), std::abs(at(point, span.upper))});
    std::multimap<double, SpaceTimeBox> open = {{room_for_pulse(body, span), body}};
    for (unsigned int n = 0; open.rbegin()->first > precision * level + negligible(); ++n) {
      // A formula that passes zero along a curve cannot be cleared box by box.
      if (n > patience)
        return open.rbegin()->first > edge_share * precision * level + negligible();
      const SpaceTimeBox box = open.extract(std::prev(open.end())).mapped(), point = centre_of(box);
      const Interval ends = Interval::hull({at(point, span.lower), at(point, span.upper)});
      level = std::max(level, ends.magnitude());
      const double margin = precision * level + negligible();
      if (!stays_near(point, span, ends + Interval{-margin, margin}, 0)) {
        points.back() = point;
        return true;
      }
      SpaceTimeBox space = body;
      space[3] = {};
      for (const SpaceTimeBox &half : bounds.halve(box, space))
        open.emplace(formula.varies_in_space() && !is_tiny(half) ? room_for_pulse(half, span) : 0,
                     half);
    }
    return false;
  }

  double change(const Interval &span) const {
    double most = 0, level = 0;
    for (const SpaceTimeBox &point : points) {
      const double first = at(point, span.lower), last = at(point, span.upper);
      most = std::max(most, std::abs(last - first));
      level = std::max({level, std::abs(first), std::abs(last)});
    }
    return most > 0 ? most / (level + negligible()) : 0;
  }

  const Expression formula;

private:
  static constexpr int n_samples = 128;      ///< points in the body
  static constexpr double straight = 0.0025; ///< of a value: half the error promised for a peak
  static constexpr double small_load = 0.1;  ///< of the largest: below it, errors are not relative
  static constexpr unsigned int edge_share = 50; ///< a moving edge gets one in so many samples
  static constexpr double probe = 1e4;           ///< resolutions: short, but more than a rounding
  static constexpr double rounding = 1e-10, tiny = 1e-6; ///< of the largest value; of the body
  static constexpr unsigned int patience = 2000;         ///< boxes that one search may look at

  const FormulaBounds &bounds;
  const SpaceTimeBox body;
  const double precision;
  const double largest; ///< magnitude over the run
  std::vector<SpaceTimeBox> points;

  double negligible() const { return rounding * largest; }

  bool is_tiny(const SpaceTimeBox &box) const {
    for (std::size_t d = 0; d < 3; ++d)
      if (box[d].width() < tiny * body[d].width())
        return true;
    return false;
  }

  Enclosure over(SpaceTimeBox box, const Interval &span) const {
    box[3] = span;
    return bounds(box);
  }

  double at(const SpaceTimeBox &point, const double time) const {
    const double value =
        formula.evaluate_unchecked({point[0].lower, point[1].lower, point[2].lower, time});
    return std::isfinite(value) ? value : 0; // the point may be one where the formula is never used
  }

  /// To leave the range of its two ends and come back, a formula must both rise and fall.
  double room_for_pulse(const SpaceTimeBox &box, const Interval &span) const {
    const Enclosure all = over(box, span);
    if (!all.has(Enclosure::bends_in_time))
      return 0;
    return std::clamp(span.width() * std::min(all.rate.upper, -all.rate.lower), 0.0,
                      all.value.width());
  }

  /// Whether the formula at a point stays within a `band` that moves at `slope` from the start.
  bool stays_near(const SpaceTimeBox &point, const Interval &span, const Interval &band,
                  const double slope) const {
    const auto is_inside = [&](const Interval &x) {
      return x.lower >= band.lower && x.upper <= band.upper;
    };
    const auto levelled = [&](const double time) {
      return at(point, time) - slope * (time - span.lower);
    };
    std::vector<Interval> open = {span};
    for (unsigned int n = 0; !open.empty(); ++n) {
      const Interval part = open.back();
      open.pop_back();
      const double middle = part.middle();
      if (n > patience || !band.contains(levelled(middle)))
        return false;
      const Enclosure all = over(point, part);
      const Interval drift = all.rate - Interval{slope, slope};
      const double room = part.width() * std::max(0.0, std::min(drift.upper, -drift.lower));
      const Interval ends = Interval::hull({levelled(part.lower), levelled(part.upper)});
      const Interval shift = Interval{slope, slope} * (part - Interval{span.lower, span.lower});
      if (is_inside(ends + Interval{-room, room}) || is_inside(all.value - shift) ||
          middle == part.lower || middle == part.upper ||
          !std::isfinite(over(point, {middle, middle}).value.magnitude()))
        continue;
      open.insert(open.end(), {{middle, part.upper}, {part.lower, middle}});
    }
    return true;
  }
};

LoadHistory::LoadHistory(const std::vector<Expression> &formulas,
                         const std::vector<std::array<double, 3>> &points, const double end_time,
                         const double precision) {
  SpaceTimeBox run;
  run[3] = {0, end_time};
  for (std::size_t i = 0; i < points.size(); ++i)
    for (std::size_t d = 0; d < 3; ++d) {
      const Interval coordinate = {points[i][d], points[i][d]};
      run[d] = i == 0 ? coordinate : hull(run[d], coordinate);
    }
  for (const Expression &formula : formulas)
    if (!formula.is_constant())
      signals.push_back(std::make_shared<Signal>(formula, run, precision));
}

bool LoadHistory::any(const std::function<bool(Signal &)> &test) const {
  for (const auto &signal : signals)
    if (test(*signal)) {
      last_culprit = signal->formula.origin();
      return true;
    }
  return false;
}

std::optional<LoadHistory::Breakpoint>
LoadHistory::next_breakpoint(const double start, const double end, const double resolution) const {
  std::optional<Breakpoint> first;
  for (const auto &signal : signals)
    if (const auto found =
            signal->first_breakpoint({start, first ? first->after : end}, resolution)) {
      first = found;
      last_culprit = signal->formula.origin();
    }
  return first;
}

bool LoadHistory::jumps(const double start, const double end) const {
  return any([&](const Signal &signal) { return signal.jumps({start, end}); });
}

bool LoadHistory::jumps_and_returns(const double start, const double end) const {
  return any([&](Signal &signal) {
    const auto first = signal.first_breakpoint({start, end}, 0);
    return first && signal.jumps({first->before, first->after}) && signal.has_pulse({start, end});
  });
}

bool LoadHistory::is_straight(const double start, const double end) const {
  return !any([&](const Signal &signal) {
    return !signal.is_straight({start, end});
  }) && !has_pulse(start, end);
}

bool LoadHistory::has_pulse(const double start, const double end) const {
  return any([&](Signal &signal) { return signal.has_pulse({start, end}); });
}

double LoadHistory::change(const double start, const double end) const {
  double most = 0;
  for (const auto &signal : signals)
    most = std::max(most, signal->change({start, end}));
  return most;
}

} // namespace Embrittle
