#pragma once

#include <embrittle/problems/problems.h>

namespace Embrittle {

/// Above this criticality, broken material is at a tip that is still opening.
constexpr double opening_criticality = 0.01;

/// The highest PhaseField::criticality() in each cell; empty if nothing can break.
template <int dim>
std::vector<double> criticality_by_cell(const Problems<dim> &problems) {
  const Discretization<dim> &discretization = problems.discretization;
  const PhaseField<dim> &phase_field = problems.phase_field();
  if (!phase_field.is_active())
    return {};
  const PointVector at_points = phase_field.criticality(problems.elasticity().driving_energy);
  std::vector<double> most(discretization.n_cells());
  for (std::size_t c = 0; c < most.size(); ++c)
    for (unsigned int q = 0; q < discretization.per_cell; ++q)
      most[c] = std::max(most[c], at_points[discretization.point_index(c, q)]);
  return most;
}

} // namespace Embrittle
