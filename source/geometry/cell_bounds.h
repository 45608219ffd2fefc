#pragma once

// The extent of cells and segments: their edges, and the boxes on which formulas are bounded.

#include <embrittle/geometry/place.h>

#include "input/formula_bounds.h"

namespace Embrittle {

/// The columns of the Jacobian of the straight-sided cell.
template <int dim>
dealii::Tensor<2, dim> edges_at(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                                const dealii::Point<dim> &unit) {
  dealii::Tensor<2, dim> edges;
  for (unsigned int d = 0; d < dim; ++d)
    edges[d] = point_in_cell<dim>(cell, unit + dealii::Point<dim>::unit_vector(d)) -
               point_in_cell<dim>(cell, unit);
  return edges;
}

/// The volume per volume of the unit cell; about an axis, per radian too.
template <int dim>
double volume_density(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                      const dealii::Point<dim> &unit, const bool is_axisymmetric) {
  return std::abs(determinant(edges_at<dim>(cell, unit))) *
         (is_axisymmetric ? point_in_cell<dim>(cell, unit)[0] : 1);
}

template <int dim>
SpaceTimeBox box_around(const dealii::Point<dim> &a, const dealii::Point<dim> &b,
                        const double time = 0) {
  SpaceTimeBox box;
  for (unsigned int d = 0; d < dim; ++d)
    box[d] = {std::min(a[d], b[d]), std::max(a[d], b[d])};
  box[3] = {time, time};
  return box;
}

/// Around face number `part` of a cell, or for 2 dim around the whole cell, less the share `margin`
/// at each end.
template <int dim>
SpaceTimeBox box_around(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                        const unsigned int part, const double margin, const double time = 0) {
  SpaceTimeBox box;
  std::fill_n(box.begin(), dim, Interval{infinity, -infinity});
  const auto take_in = [&](const dealii::Point<dim> &point) {
    for (unsigned int d = 0; d < dim; ++d)
      box[d] = hull(box[d], {point[d], point[d]});
  };
  for (dealii::Point<dim> unit : unit_lattice<dim>(2, margin)) {
    if (part < 2 * dim)
      unit[part / 2] = part % 2;
    take_in(point_in_cell<dim>(cell, unit));
  }
  // A curved edge stays within the triangle of its end tangents.
  for (const unsigned int l : cell->line_indices())
    if (const auto line = cell->line(l); line->manifold_id() != dealii::numbers::flat_manifold_id)
      take_in(line->center() + 2.2 * (line->center(true) - line->center()));
  box[3] = {time, time};
  return box;
}

} // namespace Embrittle
