#pragma once

#include <embrittle/solvers/linear_system.h>

namespace Embrittle {

template <int dim>
class Preconditioner;

/// Conjugate gradients that measure the error by its energy, which does not depend on the mesh or
/// on how far the material is broken. A system with an asymmetric term gets the conjugate residual
/// method, with the same measure.
template <int dim>
class LinearSolver {
public:
  struct Target {
    double reduction;  ///< of the error, from that of a zero correction
    double energy = 0; ///< an error with less energy is small enough in any case
  };

  struct Statistics {
    std::uint64_t n_iterations = 0;
    /// The iterations whose effect was measured, and the factors of ten they took off the error.
    double n_rated_iterations = 0, decades = 0;
  };

  static void declare_parameters(Parameters &parameters);
  LinearSolver(const Parameters &parameters, const LinearSystem<dim> &system);
  LinearSolver(const LinearSolver &) = delete;
  LinearSolver &operator=(const LinearSolver &) = delete;
  ~LinearSolver();

  /// Call whenever the mesh has changed. Without multigrid, the preconditioner is the diagonal.
  void reset(bool use_multigrid = true);

  /// Gives a complete correction for a condensed residual, and returns its energy, which is its
  /// product with that residual. Throws NoConvergence.
  double solve(const NodalVector &residual, NodalVector &correction, Target target);

  Statistics statistics;

private:
  const LinearSystem<dim> &system;
  const bool may_reuse;
  const unsigned int max_iterations;
  bool uses_multigrid = true;
  std::unique_ptr<Preconditioner<dim>> preconditioner;
  /// Iterations for each factor e of the error's energy, when the multigrid was new.
  double fresh_rate = 0;
  /// Iterations beyond that rate since then.
  double wasted_iterations = 0;
  NodalVector defect, direction, product, preconditioned;

  struct Progress;
  void iterate(NodalVector &correction, Target target, unsigned int limit, Progress &progress);
  void minimise_residual(NodalVector &correction, Target target, unsigned int limit,
                         Progress &progress);
};

} // namespace Embrittle
