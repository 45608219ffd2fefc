#pragma once

#include <embrittle/solvers/linear_system.h>

namespace Embrittle {

template <int dim>
class Preconditioner;

/// Conjugate gradients that measure the error by its energy, which does not depend on the mesh or
/// on how far the material is broken. A system with an asymmetric term gets the conjugate residual
/// method, with the same measure. Only solve() communicates.
template <int dim>
class LinearSolver {
public:
  /// When a solve may stop. It must be alike on all ranks.
  struct Target {
    double reduction;  ///< of the error, from that of a zero correction
    double energy = 0; ///< an error with less energy is small enough in any case
    /// The system is the Hessian of an energy, which need not be definite. At a direction without
    /// positive curvature, the solve ends with a correction that lowers the energy along it.
    bool may_be_indefinite = false;
  };

  /// Sums over all solves, alike on all ranks.
  struct Statistics {
    std::uint64_t n_iterations = 0; ///< those of failed solves included
    double n_rated_iterations = 0;  ///< those whose effect was measured
    double decades = 0;             ///< the factors of ten that they took off the error
    unsigned int n_setups = 0;      ///< of the preconditioner
    unsigned int coarsest_size = 0; ///< the most unknowns that a multigrid left to a direct solver
  };

  /// For the library: declares "Solver/Reuse" and "Solver/Maximum linear iterations".
  static void declare_parameters(Parameters &parameters);
  /// `system` must outlive it, and need not be filled in until solve().
  LinearSolver(const Parameters &parameters, const LinearSystem<dim> &system);
  LinearSolver(const LinearSolver &) = delete;
  LinearSolver &operator=(const LinearSolver &) = delete;
  ~LinearSolver();

  /// Drops the preconditioner. Call it whenever the mesh has changed, alike on all ranks. Without
  /// multigrid, the preconditioner is the diagonal, and LinearSystem::fixed_means has no effect.
  void reset(bool use_multigrid = true);

  /// Gives a complete correction for a condensed residual, and returns its energy, which is its
  /// product with that residual. With an asymmetric term, it returns the preconditioner's estimate
  /// of that. It sizes `correction`, which is zero at the fixed entries. The system must be
  /// positive definite on the others. Throws NoConvergence. Collective.
  double solve(const NodalVector &residual, NodalVector &correction, Target target);

  /// After a solve that `has_met_no_curvature`: the complete direction that lacks it. Collective.
  NodalVector direction_without_curvature() const;

  Statistics statistics;             ///< reset() keeps them
  bool has_met_no_curvature = false; ///< in the last solve, with Target::may_be_indefinite

private:
  const LinearSystem<dim> &system;
  const bool may_reuse;
  const unsigned int max_iterations;
  bool uses_multigrid = true;
  bool has_broken_down = false; ///< with a new multigrid, so that later ones are built with care
  std::unique_ptr<Preconditioner<dim>> preconditioner;
  /// Iterations for each factor e of the error's energy, with a multigrid that is new.
  double fresh_rate = 0;
  /// Iterations beyond that rate since the last set-up.
  double wasted_iterations = 0;
  NodalVector defect, direction, direction_product, product, preconditioned;

  struct Progress;
  void renew_preconditioner();
  void iterate(NodalVector &correction, Target target, unsigned int limit, Progress &progress);
  void minimise_residual(NodalVector &correction, Target target, unsigned int limit,
                         Progress &progress);
};

} // namespace Embrittle
