#pragma once

#include <embrittle/input/expression.h>

#include <functional>

namespace Embrittle {

/// Looks ahead at the formulas that depend on time, so that no step jumps over a kink or a pulse.
/// It bounds them rather than sampling them, so neither the length of a pulse nor its place
/// matters.
class LoadHistory {
public:
  /// Each formula is watched throughout the box around the `points`, up to `end_time`. Its maxima
  /// and minima are hit to the share `precision`.
  LoadHistory(const std::vector<Expression> &formulas,
              const std::vector<std::array<double, 3>> &points, double end_time, double precision);

  /// The last time before and the first time after a kink, a jump or a row of a table.
  struct Breakpoint {
    double before, after;
  };
  /// The first between the two times, found to `resolution`.
  std::optional<Breakpoint> next_breakpoint(double start, double end, double resolution) const;
  /// Whether a formula jumps between two times that are all but equal.
  bool jumps(double start, double end) const;
  /// Whether it has a whole pulse between them.
  bool jumps_and_returns(double start, double end) const;

  /// Whether every formula stays within 0.25% of its chord between the two times, and has no pulse.
  bool is_straight(double start, double end) const;
  /// Whether a formula goes beyond the values that it has at the two times.
  bool has_pulse(double start, double end) const;
  /// The largest relative change of a formula.
  double change(double start, double end) const;

  /// Where the formula was written that last had a break or a pulse, or was not straight.
  const std::string &culprit() const { return last_culprit; }

private:
  class Signal;
  std::vector<std::shared_ptr<Signal>> signals;
  mutable std::string last_culprit;

  bool any(const std::function<bool(Signal &)> &test) const;
};

} // namespace Embrittle
