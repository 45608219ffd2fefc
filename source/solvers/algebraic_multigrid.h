#pragma once

#include "coarse_levels.h"

namespace Embrittle {

/// How the smoothers find their largest eigenvalues. A quick estimate is now and then so low that
/// they amplify an error, and the preconditioner is then not definite.
enum class EigenvalueEstimate { quick, thorough };

/// One cycle of Trilinos ML on an operator's matrix for linear elements, as it was at construction.
template <int dim>
class AlgebraicMultigrid {
public:
  /// `diagonal_term`, which is condensed, is added to the matrix. It and `is_fixed` are by vertex.
  AlgebraicMultigrid(const Discretization<dim> &discretization, unsigned int n_components,
                     const FieldOperator<dim> &field_operator, const NodalVector &diagonal_term,
                     const Mask &is_fixed, EigenvalueEstimate estimate);

  /// Replaces a condensed residual by a complete correction. A caller that smooths on linear
  /// elements itself need not have that done here.
  void apply(NodalVector &vector, bool smooths) const;

  /// The unknowns of the level that is solved directly.
  unsigned int coarsest_size() const { return levels.coarsest_size; }

private:
  const NodeSpace &vertices;
  unsigned int n_components;
  VertexMatrix matrix;
  CoarseLevels levels;
  NodalVector inverse_diagonal; ///< zero where a correction is not free
  mutable NodalVector step, product, residual, defect;
};

} // namespace Embrittle
