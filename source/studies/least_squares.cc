#include "least_squares.h"

#include <embrittle/base/constants.h>

#ifdef DEAL_II_WITH_GSL
#include <gsl/gsl_errno.h>
#include <gsl/gsl_multifit_nlinear.h>
#endif

namespace Embrittle {

#ifndef DEAL_II_WITH_GSL
bool LeastSquares::is_available() {
  return false;
}

LeastSquares::Fit LeastSquares::solve(const Values & /*start*/, std::size_t /*n_residuals*/) const {
  throw std::logic_error("LeastSquares::solve() needs GSL.");
}
#else

namespace {
/// GSL knows no bounds, so it works on angles: each parameter is a sine between its bounds, on a
/// logarithmic scale if they are positive and far apart.
class BoundedProblem {
public:
  using Values = LeastSquares::Values;
  explicit BoundedProblem(const LeastSquares &problem) : problem(problem) {}

  /// From a share of the way between the bounds.
  double value_at(const std::size_t k, const double share) const {
    const double lower = problem.lower[k], upper = problem.upper[k];
    return is_logarithmic(k) ? lower * std::pow(upper / lower, share)
                             : lower + share * (upper - lower);
  }

  double share_of(const std::size_t k, const double value) const {
    const double lower = problem.lower[k], upper = problem.upper[k];
    return is_logarithmic(k) ? std::log(value / lower) / std::log(upper / lower)
                             : (value - lower) / (upper - lower);
  }

  Values point_at(const gsl_vector *angles) const {
    Values point(angles->size);
    for (std::size_t k = 0; k < point.size(); ++k)
      point[k] = value_at(k, (1 + std::sin(gsl_vector_get(angles, k))) / 2);
    return point;
  }

  /// By the shares. The differences are wide, to stand clear of the noise of adaptive runs.
  dealii::FullMatrix<double> jacobian(const Values &point) const {
    std::vector<Values> points(point.size() + 1, point);
    Values steps;
    for (std::size_t k = 0; k < point.size(); ++k) {
      const double share = share_of(k, point[k]);
      steps.push_back(share < 0.5 ? 0.02 : -0.02);
      points[k][k] = value_at(k, share + steps[k]);
    }
    const auto residuals = problem.residuals(points);
    dealii::FullMatrix<double> result(residuals.back().size(), point.size());
    for (std::size_t i = 0; i < result.m(); ++i)
      for (std::size_t k = 0; k < result.n(); ++k)
        result(i, k) = (residuals[k][i] - residuals.back()[i]) / steps[k];
    return result;
  }

  static int evaluate(const gsl_vector *angles, void *data, gsl_vector *result) {
    return guarded(data, [&](const BoundedProblem &self) {
      const Values residuals = self.problem.residuals({self.point_at(angles)}).at(0);
      for (std::size_t i = 0; i < residuals.size(); ++i)
        gsl_vector_set(result, i, residuals[i]);
    });
  }

  static int differentiate(const gsl_vector *angles, void *data, gsl_matrix *result) {
    return guarded(data, [&](const BoundedProblem &self) {
      const auto by_share = self.jacobian(self.point_at(angles));
      for (std::size_t i = 0; i < by_share.m(); ++i)
        for (std::size_t k = 0; k < by_share.n(); ++k)
          gsl_matrix_set(result, i, k, by_share(i, k) * std::cos(gsl_vector_get(angles, k)) / 2);
    });
  }

  void rethrow() const {
    if (error)
      std::rethrow_exception(error);
  }

private:
  const LeastSquares &problem;
  std::exception_ptr error;

  bool is_logarithmic(const std::size_t k) const {
    return problem.lower[k] > 0 && problem.upper[k] > 5 * problem.lower[k];
  }

  /// No exception may cross GSL's C code.
  static int guarded(void *data, const std::function<void(const BoundedProblem &)> &action) {
    auto &self = *static_cast<BoundedProblem *>(data);
    try {
      action(self);
      return GSL_SUCCESS;
    } catch (...) {
      self.error = std::current_exception();
      return GSL_EBADFUNC;
    }
  }
};

/// The share of the root mean square that a Gauss-Newton step would take away, within the bounds.
/// It is a measure of the gradient that no scale or transformation of the parameters can shrink.
double promised_gain(const BoundedProblem &bounded, const LeastSquares &problem,
                     const LeastSquares::Values &point) {
  const auto jacobian = bounded.jacobian(point);
  LeastSquares::Values residuals = problem.residuals({point}).at(0), shares;
  const auto norm = [&] {
    return std::sqrt(std::inner_product(residuals.begin(), residuals.end(), residuals.begin(), 0.));
  };
  const double before = norm();
  for (std::size_t k = 0; k < point.size(); ++k)
    shares.push_back(bounded.share_of(k, point[k]));
  for (unsigned int sweep = 0; sweep < 200; ++sweep) // coordinate descent, which keeps to bounds
    for (std::size_t k = 0; k < point.size(); ++k) {
      double slope = 0, curvature = 1e-300;
      for (std::size_t i = 0; i < residuals.size(); ++i) {
        slope += jacobian(i, k) * residuals[i];
        curvature += jacobian(i, k) * jacobian(i, k);
      }
      const double step = std::clamp(shares[k] - slope / curvature, 0.0, 1.0) - shares[k];
      shares[k] += step;
      for (std::size_t i = 0; i < residuals.size(); ++i)
        residuals[i] += jacobian(i, k) * step;
    }
  return before > 0 ? 1 - norm() / before : 0;
}

void estimate_errors(const BoundedProblem &problem, const double sum_of_squares,
                     LeastSquares::Fit &fit) {
  const auto jacobian = problem.jacobian(fit.point);
  const std::size_t n = fit.point.size();
  dealii::FullMatrix<double> covariance(n, n);
  jacobian.Tmmult(covariance, jacobian);
  const double ridge = 1e-12 * covariance.trace() + 1e-30; // keeps a singular fit invertible
  covariance.diagadd(ridge);
  covariance.gauss_jordan();
  const double variance =
      jacobian.m() > n ? sum_of_squares / static_cast<double>(jacobian.m() - n) : infinity;
  fit.correlations.reinit(n, n);
  for (std::size_t k = 0; k < n; ++k) {
    const double share = problem.share_of(k, fit.point[k]);
    const double slope = (problem.value_at(k, share + 1e-6) - problem.value_at(k, share)) / 1e-6;
    fit.standard_errors.push_back(
        covariance(k, k) * ridge > 0.1 ? infinity : slope * std::sqrt(variance * covariance(k, k)));
    for (std::size_t j = 0; j < n; ++j)
      fit.correlations(k, j) = covariance(k, j) / std::sqrt(covariance(k, k) * covariance(j, j));
  }
}
} // namespace

bool LeastSquares::is_available() {
  return true;
}

LeastSquares::Fit LeastSquares::solve(const Values &start, const std::size_t n_residuals) const {
  BoundedProblem problem(*this);
  Values angles;
  for (std::size_t k = 0; k < start.size(); ++k) // on a bound the sine has no slope
    angles.push_back(std::asin(2 * std::clamp(problem.share_of(k, start[k]), 0.02, 0.98) - 1));

  gsl_set_error_handler_off();
  gsl_multifit_nlinear_parameters settings = gsl_multifit_nlinear_default_parameters();
  settings.scale = gsl_multifit_nlinear_scale_levenberg; // the angles are of one scale already
  settings.solver = gsl_multifit_nlinear_solver_svd;
  const std::unique_ptr<gsl_multifit_nlinear_workspace, decltype(&gsl_multifit_nlinear_free)>
      workspace(gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &settings, n_residuals,
                                           start.size()),
                &gsl_multifit_nlinear_free);
  gsl_multifit_nlinear_fdf functions{};
  functions.f = &BoundedProblem::evaluate;
  functions.df = &BoundedProblem::differentiate;
  functions.n = n_residuals;
  functions.p = start.size();
  functions.params = &problem;
  const gsl_vector_view view = gsl_vector_view_array(angles.data(), angles.size());
  gsl_multifit_nlinear_init(&view.vector, &functions, workspace.get());
  problem.rethrow();

  const auto rms = [&] {
    const gsl_vector *values = gsl_multifit_nlinear_residual(workspace.get());
    return std::sqrt(
        std::inner_product(values->data, values->data + n_residuals, values->data, 0.0) /
        n_residuals);
  };
  Fit fit;
  double last_step = 0;
  for (unsigned int iteration = 0;; ++iteration) {
    fit.point = problem.point_at(gsl_multifit_nlinear_position(workspace.get()));
    on_iteration(iteration, fit.point, rms());
    if (fit.has_converged || iteration == max_iterations)
      break;
    const double before = rms();
    const bool is_stuck = gsl_multifit_nlinear_iterate(workspace.get()) == GSL_ENOPROG;
    problem.rethrow();
    const Values point = problem.point_at(gsl_multifit_nlinear_position(workspace.get()));
    double step = 0;
    for (std::size_t k = 0; k < point.size(); ++k)
      step = std::max(step,
                      std::abs(problem.share_of(k, point[k]) - problem.share_of(k, fit.point[k])));
    // A small gain alone may be that of a plateau, on which steps grow. Steps that die out end the
    // search too: noise, or an extreme of the result, makes the gradient promise too much.
    const bool dies_out =
        step < std::min(std::exchange(last_step, step), 1e-3) && rms() > 0.9999 * before;
    fit.has_converged =
        rms() < 2e-4 || is_stuck || step < 1e-5 || dies_out ||
        (rms() > 0.99 * before && step < 0.05 && promised_gain(problem, *this, point) < 0.01);
  }
  estimate_errors(problem, rms() * rms() * n_residuals, fit);
  return fit;
}
#endif

} // namespace Embrittle
