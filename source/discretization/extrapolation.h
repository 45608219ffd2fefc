#pragma once

#include <embrittle/discretization/discretization.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/full_matrix.h>

namespace Embrittle {

/// The inverse of Discretization::evaluate_by_cell(): in each cell, the polynomial through the
/// values at its points.
template <int dim>
CellNodeVector extrapolate_to_cell_nodes(const Discretization<dim> &discretization,
                                         const PointVector &values) {
  const unsigned int n = discretization.per_cell;
  const dealii::QGauss<dim> gauss(discretization.degree + 1);
  dealii::FullMatrix<double> weights(n, n);
  for (unsigned int q = 0; q < n; ++q) {
    const std::vector<double> shapes = discretization.shape_values(gauss.point(q));
    std::copy(shapes.begin(), shapes.end(), &weights(q, 0));
  }
  weights.gauss_jordan();

  CellNodeVector result(discretization.n_cell_nodes());
  for (std::size_t c = 0; c < discretization.n_cells(); ++c)
    for (unsigned int k = 0; k < n; ++k)
      for (unsigned int q = 0; q < n; ++q)
        result[c * n + k] += weights(k, q) * values[discretization.point_index(c, q)];
  return result;
}

} // namespace Embrittle
