#include <embrittle/base/errors.h>
#include <embrittle/solvers/linear_solver.h>

#include "base/stop_vote.h"
#include "discretization/reduction.h"
#include "preconditioner.h"

namespace Embrittle {
namespace {
/// A multigrid set-up costs about as much as this many iterations.
constexpr double setup_cost = 20;
/// Below this energy the products of the iteration may round to zero.
constexpr double underflow = 1e-250;
} // namespace

template <int dim>
struct LinearSolver<dim>::Progress {
  bool has_converged = false;
  unsigned int n_iterations = 0;
  double first_error = 0, last_error = 0;
  double energy = 0;

  void judge(const double error, const Target target) {
    last_error = error;
    has_converged = error <= std::max({target.reduction * target.reduction * first_error,
                                       target.energy, underflow});
  }
};

template <int dim>
void LinearSolver<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_choice("Solver/Reuse", {"true", "false"},
                            "Whether the multigrid preconditioner is reused, and solves within the "
                            "staggered iteration are inexact.");
  parameters.declare_integer("Solver/Maximum linear iterations", "2000", Range::closed(1, infinity),
                             "A linear solve that needs more has failed.");
}

template <int dim>
LinearSolver<dim>::LinearSolver(const Parameters &parameters, const LinearSystem<dim> &system)
    : system(system), may_reuse(parameters.choice("Solver/Reuse") == "true"),
      max_iterations(parameters.integer("Solver/Maximum linear iterations")) {}

template <int dim>
LinearSolver<dim>::~LinearSolver() = default;

template <int dim>
void LinearSolver<dim>::reset(const bool use_multigrid) {
  preconditioner.reset();
  uses_multigrid = use_multigrid;
}

template <int dim>
void LinearSolver<dim>::renew_preconditioner() {
  preconditioner.reset();
  preconditioner = std::make_unique<Preconditioner<dim>>(
      system, uses_multigrid,
      has_broken_down ? EigenvalueEstimate::thorough : EigenvalueEstimate::quick);
  ++statistics.n_setups;
  statistics.coarsest_size = std::max(statistics.coarsest_size, preconditioner->coarsest_size());
}

template <int dim>
void LinearSolver<dim>::iterate(NodalVector &correction, const Target target,
                                const unsigned int limit, Progress &progress) {
  if (system.asymmetric_term)
    return minimise_residual(correction, target, limit, progress);
  const NodeSpace &nodes = system.discretization.nodes();
  const std::size_t n = system.owned_size();
  direction.assign(n, 0);
  direction_product.assign(n, 0);
  // The product is that with the preconditioned defect, so that one global sum serves an iteration
  // (Chronopoulos and Gear 1989).
  double curvature = 0;
  for (unsigned int k = 0;; ++k) {
    preconditioner->apply(defect, preconditioned);
    system.apply_whole(preconditioned, product);
    std::array<double, 4> sums = {
        local_dot(preconditioned, defect, n), local_dot(preconditioned, product, n),
        local_dot(preconditioned, direction_product, n), StopVote::cast()};
    MPI_Allreduce(MPI_IN_PLACE, sums.data(), sums.size(), MPI_DOUBLE, MPI_SUM, nodes.communicator);
    StopVote::count(sums[3]);
    const double error = sums[0];
    if (!(error >= 0) || std::isinf(error))
      return;
    const double keep = k == 0 ? 0 : error / progress.last_error;
    progress.first_error = std::max(progress.first_error, k == 0 ? error : progress.energy);
    if (k > 0 && error > 0) {
      statistics.n_rated_iterations += 1;
      statistics.decades -= std::log10(keep) / 2;
    }
    progress.judge(error, target);
    if (error < underflow || (k == limit && !progress.has_converged))
      return;

    // The last direction is paid for, so its step is taken even after convergence.
    curvature = sums[1] + keep * (2 * sums[2] + keep * curvature);
    if (target.may_be_indefinite && curvature < 0) // as in Steihaug's method
      progress.has_converged = has_met_no_curvature = true;
    else if (!(curvature > 0))
      return;
    const double length = error / std::abs(curvature);
#pragma omp simd
    for (std::size_t i = 0; i < n; ++i) {
      direction[i] = preconditioned[i] + keep * direction[i];
      direction_product[i] = product[i] + keep * direction_product[i];
      correction[i] += length * direction[i];
      defect[i] -= length * direction_product[i];
    }
    progress.energy += length * error;
    ++progress.n_iterations;
    ++statistics.n_iterations;
    if (progress.has_converged)
      return;
  }
}

/// Generalised conjugate residuals, in the inner product of the preconditioner. Where that stalls,
/// the next direction comes from the last product, as in GMRES (Jiranek and Rozloznik 2010).
template <int dim>
void LinearSolver<dim>::minimise_residual(NodalVector &correction, const Target target,
                                          const unsigned int limit, Progress &progress) {
  constexpr unsigned int restart = 40;
  const NodeSpace &nodes = system.discretization.nodes();
  const auto dot = [&](const auto &a, const auto &b) {
    return nodes.dot(a, b, system.n_components);
  };
  const auto add = [&](NodalVector &sum, const double factor, const NodalVector &term) {
    for (std::size_t i = 0; i < system.owned_size(); ++i)
      sum[i] += factor * term[i];
  };
  struct Direction {
    NodalVector step, product, preconditioned;
    double square = 0;
  };
  std::vector<Direction> directions;
  for (unsigned int k = 0;; ++k) {
    if (k % restart == 0) {
      directions.clear();
      preconditioner->apply(defect, preconditioned);
    }
    const double error = std::abs(dot(defect, preconditioned));
    const bool stalls = !directions.empty() && error > 0.8 * progress.last_error;
    progress.energy = progress.first_error = std::max(progress.first_error, error);
    progress.judge(error, target);
    if (progress.has_converged || k == limit || !std::isfinite(error))
      return;

    Direction next = {stalls ? directions.back().preconditioned : preconditioned, {}, {}};
    system.apply_whole(next.step, next.product);
    for (const Direction &earlier : directions) {
      const double overlap = dot(next.product, earlier.preconditioned) / earlier.square;
      add(next.step, -overlap, earlier.step);
      add(next.product, -overlap, earlier.product);
    }
    preconditioner->apply(next.product, next.preconditioned);
    next.square = dot(next.product, next.preconditioned);
    if (!(next.square > 0))
      return;
    const double length = dot(defect, next.preconditioned) / next.square;
    add(correction, length, next.step);
    add(defect, -length, next.product);
    add(preconditioned, -length, next.preconditioned);
    directions.push_back(std::move(next));
    ++progress.n_iterations;
    ++statistics.n_iterations;
  }
}

template <int dim>
double LinearSolver<dim>::solve(const NodalVector &residual, NodalVector &correction,
                                Target target) {
  AssertDimension(residual.size(), system.size());
  AssertDimension(system.is_fixed.size(), system.size());
  if (!may_reuse)
    target.reduction = std::min(target.reduction, 1e-6);
  correction.assign(system.size(), 0);
  defect = residual;
  has_met_no_curvature = false;
  Progress progress;

  if (preconditioner && may_reuse && wasted_iterations < setup_cost) {
    preconditioner->update_diagonal();
    const double expected = 1 - 2 * fresh_rate * std::log(target.reduction);
    const auto patience = static_cast<unsigned int>(expected + 2 * setup_cost);
    iterate(correction, target,
            uses_multigrid ? std::min(patience, max_iterations) : max_iterations, progress);
    if (uses_multigrid && progress.last_error > 0) {
      const double gain = std::log(progress.first_error / progress.last_error);
      wasted_iterations += std::max(0.0, progress.n_iterations - 2.0 - fresh_rate * gain);
    }
  }

  if (!progress.has_converged) {
    renew_preconditioner();
    const unsigned int n_stale = progress.n_iterations;
    iterate(correction, target, max_iterations, progress);
    if (!progress.has_converged && progress.n_iterations - n_stale < max_iterations &&
        uses_multigrid && !std::exchange(has_broken_down, true)) {
      renew_preconditioner();
      iterate(correction, target, max_iterations, progress);
    }
    if (!progress.has_converged) {
      preconditioner.reset();
      throw NoConvergence("a linear solve did not converge in " +
                          std::to_string(progress.n_iterations) + " iterations");
    }
    wasted_iterations = 0;
    if (n_stale == 0 && progress.n_iterations > 1 && progress.last_error > 0)
      fresh_rate = (progress.n_iterations - 1) /
                   std::max(1.0, std::log(progress.first_error / progress.last_error));
  }
  system.discretization.nodes().complete(correction, system.n_components);
  return progress.energy;
}

template <int dim>
NodalVector LinearSolver<dim>::direction_without_curvature() const {
  NodalVector result = direction;
  result.resize(system.size());
  system.discretization.nodes().complete(result, system.n_components);
  return result;
}

template class LinearSolver<2>;
template class LinearSolver<3>;
} // namespace Embrittle
