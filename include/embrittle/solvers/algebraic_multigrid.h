#pragma once

#include <embrittle/discretization/conditions.h>
#include <embrittle/discretization/field_operator.h>

namespace Embrittle {

/// One cycle of Trilinos ML on an operator's matrix for linear elements, as it was at construction.
template <int dim>
class AlgebraicMultigrid {
public:
  /// `diagonal_term`, which is condensed, is added to the matrix. It and `is_fixed` are by vertex.
  AlgebraicMultigrid(const Discretization<dim> &discretization, unsigned int n_components,
                     const FieldOperator<dim> &field_operator, const NodalVector &diagonal_term,
                     const Mask &is_fixed);
  AlgebraicMultigrid(const AlgebraicMultigrid &) = delete;
  AlgebraicMultigrid &operator=(const AlgebraicMultigrid &) = delete;
  ~AlgebraicMultigrid();

  /// Replaces a condensed residual by a complete correction.
  void apply(NodalVector &vector) const;

private:
  struct Trilinos;

  const NodeSpace &vertices;
  unsigned int n_components;
  std::vector<unsigned int> entry_of_row; ///< hanging vertices have no rows
  Mask row_is_fixed;
  MPI_Comm ranks_with_rows = MPI_COMM_NULL;
  std::unique_ptr<Trilinos> trilinos;

  std::vector<double> rigid_body_modes(const Discretization<dim> &discretization) const;
};

} // namespace Embrittle
