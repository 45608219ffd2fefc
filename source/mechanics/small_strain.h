#pragma once

#include <embrittle/problems/elasticity.h>

#include "discretization/stress_forces.h"
#include "discretization/tensor_fields.h"

namespace Embrittle {

/// The kinematics of an Elasticity: from its displacement to the strain at the points, and from its
/// stress back to the forces at the nodes.
template <int dim>
class SmallStrain {
public:
  SmallStrain(Elasticity<dim> &elasticity, const Discretization<dim> &discretization)
      : elasticity(elasticity), discretization(discretization) {}

  /// Call whenever the mesh has changed.
  void setup() {
    const std::size_t n = discretization.n_points();
    hoop_strain.assign(n, 0);
    inverse_radius.resize(discretization.specimen.kinematics == Kinematics::axisymmetric ? n : 0);
    for (std::size_t p = 0; p < inverse_radius.size(); ++p)
      inverse_radius[p] = 1 / discretization.points[p][0];
  }

  /// Call whenever the displacement has changed.
  void update() {
    for (unsigned int c = 0; c < dim; ++c)
      discretization.evaluate(elasticity.displacement, dim, c,
                              c == 0 && !inverse_radius.empty() ? &hoop_strain : nullptr,
                              &elasticity.gradient[c]);
    for (std::size_t p = 0; p < inverse_radius.size(); ++p)
      hoop_strain[p] *= inverse_radius[p];
  }

  /// For loops that vectorise, and so must not branch.
  template <bool less_eigenstrain>
  MandelVector<dim> at(const std::size_t p) const {
    const auto &gradient = elasticity.gradient;
    MandelVector<dim> strain;
    strain[2] = hoop_strain[p];
    for (int d = 0; d < dim; ++d)
      strain[d] = gradient[d][d][p];
    for (int s = 3; s < n_strain_components<dim>; ++s) {
      const auto [i, j] = mandel_indices[s];
      strain[s] = M_SQRT1_2 * (gradient[i][j][p] + gradient[j][i][p]);
    }
    if constexpr (less_eigenstrain) {
      strain -= tensor_at(elasticity.eigenstrain, p);
      strain[2] *= discretization.specimen.kinematics == Kinematics::plane_stress ? 0 : 1;
    }
    return strain;
  }

  /// The strain less any eigenstrain.
  MandelVector<dim> mechanical_at(const std::size_t p) const {
    return elasticity.has_eigenstrain ? at<true>(p) : at<false>(p);
  }

  /// As add_forces_of_stress().
  void add_forces(const PointVector &shifts, NodalVector &forces) {
    add_forces_of_stress<dim>(discretization, elasticity.stress, shifts, flux, forces);
  }

  PointVector inverse_radius; ///< empty unless the case is axisymmetric

private:
  Elasticity<dim> &elasticity;
  const Discretization<dim> &discretization;
  PointVector hoop_strain;
  typename Discretization<dim>::Gradient flux;
};

} // namespace Embrittle
