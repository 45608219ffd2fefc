#pragma once

#include <embrittle/input/expression.h>

namespace Embrittle {

/// Looks ahead at the formulas that depend on time, so that no step jumps over a kink or a pulse.
class LoadHistory {
public:
  /// Each formula is watched at the given `points`, up to `end_time`.
  LoadHistory(const std::vector<Expression> &formulas,
              const std::vector<std::array<double, 3>> &points, double end_time);

  /// Whether every formula stays within 0.25% of its chord between the two times.
  bool is_straight(double start, double end) const;
  /// The largest relative change of a formula.
  double change(double start, double end) const;

private:
  struct Signal {
    Expression formula;
    std::array<double, 3> point;
    double largest; ///< magnitude over the run

    double operator()(double time) const;
  };
  std::vector<Signal> signals;
};

} // namespace Embrittle
