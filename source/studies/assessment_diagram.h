#pragma once

#include <algorithm>
#include <cmath>

namespace Embrittle {

/// The failure assessment diagram of R6, Option 1, which needs only the two strengths. A point has
/// Lr, the reference stress over the yield strength, and Kr, K over the toughness.
struct AssessmentDiagram {
  double cut_off; ///< Lr at collapse: the mean of the two strengths over the yield strength

  static double curve(const double lr) {
    return (0.3 + 0.7 * std::exp(-0.6 * std::pow(lr, 6))) / std::sqrt(1 + lr * lr / 2);
  }

  /// By which the loads of a point must be multiplied to bring it to the edge. They give `kr`, and
  /// a residual or thermal stress gives `secondary` more, which stays as it is.
  double reserve(const double lr, const double kr, const double secondary) const {
    double lower = 0, upper = std::min(cut_off / lr, std::max(1 - secondary, 0.0) / kr);
    for (int i = 0; i < 50; ++i) {
      const double middle = (lower + upper) / 2;
      (middle * kr + secondary < curve(middle * lr) ? lower : upper) = middle;
    }
    return lower;
  }
};

} // namespace Embrittle
