#pragma once

#include <embrittle/discretization/fields.h>

namespace Embrittle {

/// Adds the nodal forces that a stress answers, without condensing them. `shifts` may be empty, and
/// else adds to the normal components. `flux` is scratch.
template <int dim>
void add_forces_of_stress(const Discretization<dim> &discretization,
                          const PointTensors<dim> &stress, const PointVector &shifts,
                          typename Discretization<dim>::Gradient &flux, NodalVector &forces) {
  PointVector hoop;
  if (discretization.specimen.kinematics == Kinematics::axisymmetric) {
    hoop = stress[2];
    for (std::size_t p = 0; p < hoop.size(); ++p)
      hoop[p] = (hoop[p] + (shifts.empty() ? 0 : shifts[p])) / discretization.points[p][0];
  }
  for (int c = 0; c < dim; ++c) {
    flux[c] = stress[c];
    for (std::size_t p = 0; p < shifts.size(); ++p)
      flux[c][p] += shifts[p];
    for (int s = 3; s < n_strain_components<dim>; ++s)
      if (const auto [i, j] = mandel_indices[s]; i == c || j == c) {
        flux[i + j - c].resize(stress[s].size());
        std::transform(stress[s].begin(), stress[s].end(), flux[i + j - c].begin(),
                       [](const double shear) { return M_SQRT1_2 * shear; });
      }
    discretization.integrate(c == 0 && !hoop.empty() ? &hoop : nullptr, &flux, forces, dim, c);
  }
}

} // namespace Embrittle
