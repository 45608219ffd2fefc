#pragma once

#include <embrittle/discretization/discretization.h>

namespace Embrittle {

/// Calls `visit(k, l, direction)` for the positions k < l in a cell of each two nodes that are next
/// to each other.
template <int dim, typename Visit>
void for_each_node_pair(const Discretization<dim> &discretization, const Visit &visit) {
  const unsigned int degree = discretization.degree;
  for (unsigned int d = 0, stride = 1; d < dim; ++d, stride *= degree + 1)
    for (unsigned int k = 0; k < discretization.per_cell; ++k)
      if (k / stride % (degree + 1) < degree)
        visit(k, k + stride, d);
}

/// Calls `visit(face, node)` for each node of each of the marked boundary faces.
template <int dim, typename Visit>
void for_each_face_node(const Discretization<dim> &discretization, const std::vector<bool> &faces,
                        const Visit &visit) {
  const auto unit_nodes = unit_lattice<dim>(discretization.degree + 1, 0);
  for (std::size_t f = 0; f < faces.size(); ++f) {
    const auto [cell, number] = discretization.boundary_faces[f];
    for (unsigned int k = 0; faces[f] && k < discretization.per_cell; ++k)
      if (unit_nodes[k][number / 2] == number % 2)
        visit(f, discretization.node_index(cell, k));
  }
}

/// Of the values at the points of one cell.
template <int dim>
double least_in_cell(const Discretization<dim> &discretization, const PointVector &values,
                     const std::size_t cell) {
  double least = infinity;
  for (unsigned int q = 0; q < discretization.per_cell; ++q)
    least = std::min(least, values[discretization.point_index(cell, q)]);
  return least;
}

} // namespace Embrittle
