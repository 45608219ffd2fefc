#pragma once

#include <embrittle/materials/energy_split.h>
#include <embrittle/materials/principal_axes.h>

namespace Embrittle {

/// Adds half of `modulus` times the squares of the positive principal strains, with its
/// derivatives.
template <int dim>
void add_stretch_energy(const MandelVector<dim> &strain, const double modulus,
                        const bool with_tangent, ElasticResponse<dim> &part) {
  constexpr int size = n_strain_components<dim>;
  const PrincipalAxes<dim> axes(strain);
  for (int i = 0; i < 3; ++i) {
    const double stretch = std::max(axes.values[i], 0.0);
    part.energy += modulus / 2 * stretch * stretch;
    part.stress += modulus * stretch * axes.basis[i];
  }
  for (int s = 0; with_tangent && s < size; ++s) {
    const double a = axes.values[mandel_indices[s][0]];
    const double b = axes.values[mandel_indices[s][1]];
    // The difference quotient of max(x, 0), in a form that cancels nothing when a is near b.
    const double magnitude = std::abs(a) + std::abs(b);
    const double slope = magnitude > 0 ? (std::max(a, 0.0) + std::max(b, 0.0)) / magnitude : 0.5;
    for (int i = 0; i < size; ++i)
      part.tangent[i] += (modulus * slope * axes.basis[s][i]) * axes.basis[s];
  }
}

} // namespace Embrittle
