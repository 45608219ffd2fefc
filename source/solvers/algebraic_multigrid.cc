#include "algebraic_multigrid.h"

#include "chebyshev.h"

namespace Embrittle {
namespace {
template <int dim>
std::vector<dealii::Tensor<1, dim>> arms_of_vertices(const Discretization<dim> &discretization) {
  const NodeSpace &vertices = discretization.vertices();
  std::vector<dealii::Tensor<1, dim>> arms(vertices.n_local);
  const dealii::Point<dim> centre = discretization.specimen.bounds.center();
  for (unsigned int v = 0; v < vertices.per_cell; ++v)
    for (std::size_t c = 0, k = discretization.node_of_vertex(v); c < discretization.n_cells(); ++c)
      arms[vertices.of_cell(c)[v]] =
          discretization.node_positions[discretization.nodes().of_cell(c)[k]] - centre;
  return arms;
}
} // namespace

template <int dim>
AlgebraicMultigrid<dim>::AlgebraicMultigrid(const Discretization<dim> &discretization,
                                            const unsigned int n_components,
                                            const FieldOperator<dim> &field_operator,
                                            const NodalVector &diagonal_term, const Mask &is_fixed,
                                            const EigenvalueEstimate estimate)
    : vertices(discretization.vertices()), n_components(n_components),
      matrix(discretization, n_components, field_operator, diagonal_term, is_fixed),
      levels(matrix, vertices, n_components, arms_of_vertices(discretization),
             estimate == EigenvalueEstimate::quick ? 5 : 30),
      inverse_diagonal(matrix.diagonal()), step(inverse_diagonal.size()), product(step.size()) {
  for (std::size_t i = 0; i < inverse_diagonal.size(); ++i)
    inverse_diagonal[i] = is_fixed[i] == 0 && inverse_diagonal[i] > 0 ? 1 / inverse_diagonal[i] : 0;
}

template <int dim>
void AlgebraicMultigrid<dim>::apply(NodalVector &vector, const bool smooths) const {
  const std::size_t n = vertices.n_owned * n_components;
  const auto keep_free = [&](NodalVector &values) {
    for (std::size_t i = 0; i < n; ++i)
      values[i] *= inverse_diagonal[i] > 0 ? 1 : 0;
  };
  keep_free(vector);
  residual = vector;
  std::fill(vector.begin(), vector.end(), 0.0);
  if (!smooths || levels.is_exact) {
    levels.add_correction(residual, vector);
    keep_free(vector);
  } else {
    const ChebyshevSmoother smooth{inverse_diagonal, n, 1.15 * levels.largest_eigenvalue, 2, step,
                                   product};
    const auto multiply = [&] { matrix.multiply(step, product); };
    defect = residual;
    smooth(defect, vector, true, multiply);
    levels.add_correction(defect, vector);
    keep_free(vector);
    matrix.multiply(vector, product);
    for (std::size_t i = 0; i < n; ++i)
      defect[i] = residual[i] - product[i];
    smooth(defect, vector, false, multiply);
  }
  vertices.complete(vector, n_components);
}

template class AlgebraicMultigrid<2>;
template class AlgebraicMultigrid<3>;
} // namespace Embrittle
