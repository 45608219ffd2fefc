#pragma once

#include <deal.II/lac/full_matrix.h>

#include <functional>
#include <vector>

namespace Embrittle {

/// A least-squares problem within bounds, whose residuals are costly and a little noisy.
struct LeastSquares {
  using Values = std::vector<double>;

  /// The residuals at each of several points, which may be worked out side by side.
  std::function<std::vector<Values>(const std::vector<Values> &points)> residuals;
  std::function<void(unsigned int iteration, const Values &point, double rms)> on_iteration;
  Values lower, upper;
  unsigned int max_iterations = 30;

  struct Fit {
    Values point;
    bool has_converged = false;
    /// From the scatter of the residuals; infinite where the data say nothing.
    Values standard_errors;
    dealii::FullMatrix<double> correlations;
  };

  /// False if the program was built without GSL.
  static bool is_available();
  /// By GSL's Levenberg-Marquardt method. Exceptions from `residuals` pass through.
  Fit solve(const Values &start, std::size_t n_residuals) const;
};

} // namespace Embrittle
