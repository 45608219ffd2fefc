#pragma once

#include <embrittle/solvers/linear_system.h>

#include "algebraic_multigrid.h"
#include "degree_transfer.h"

#include <deal.II/lac/full_matrix.h>

namespace Embrittle {

/// Chebyshev smoothing with the current operator, around algebraic multigrid on linear elements.
/// The smoothing follows a growing crack at no cost, so one multigrid set-up serves many solves.
template <int dim>
class Preconditioner {
public:
  /// Without multigrid it scales by the diagonal. Valid until the mesh changes.
  Preconditioner(const LinearSystem<dim> &system, bool use_multigrid, EigenvalueEstimate estimate);

  /// Call when the system's coefficients or fixed entries have changed.
  void update_diagonal();

  /// Takes from `residual` what the fixed means react with, and gives a correction that keeps them.
  void apply(NodalVector &residual, NodalVector &correction);

  /// As AlgebraicMultigrid::coarsest_size(); zero without multigrid.
  unsigned int coarsest_size() const { return multigrid ? multigrid->coarsest_size() : 0; }

private:
  const LinearSystem<dim> &system;
  NodalVector inverse_diagonal; ///< zero where a correction is not free
  double largest_eigenvalue = 0;
  std::optional<DegreeTransfer> transfer;
  std::optional<AlgebraicMultigrid<dim>> multigrid;
  std::vector<NodalVector> mean_responses;
  dealii::FullMatrix<double> inverse_mean_coupling;
  NodalVector defect, step, product, coarse;

  void build_multigrid(EigenvalueEstimate estimate);
  void estimate_largest_eigenvalue(unsigned int n_steps);
  void cycle(const NodalVector &residual, NodalVector &correction);
  void project(NodalVector &vector, const std::vector<NodalVector> &measured,
               const std::vector<NodalVector> &removed) const;
};

} // namespace Embrittle
