#pragma once

#include <embrittle/discretization/conditions.h>
#include <embrittle/discretization/fields.h>

namespace Embrittle {

/// The forces under which the body without its cracks has just a given stress. They are zero where
/// that stress is in equilibrium. None act on the faces of a slit, which so releases it.
template <int dim>
class HoldingForces {
public:
  explicit HoldingForces(const Discretization<dim> &discretization)
      : discretization(discretization) {}

  /// On each new mesh. The supports take what falls on `is_fixed` entries. Collective.
  void hold(const PointTensors<dim> &stress, const Mask &is_fixed);

  /// Sets `acting`, which leaves out those on broken material. Collective.
  void follow_damage(const PointVector &degradation);

  /// Whether they are more than the errors of a stress that balances.
  bool is_a_load() const { return is_unbalanced && share > 0; }

  /// Plastic flow wipes out a residual stress before the body collapses. So where it would under
  /// these forces, this takes away a part of them. False if none are left.
  bool give_way();

  double share = 1, accepted_share = 1; ///< of the forces, that has not given way
  double largest_stress = 0;            ///< of any component, in MPa
  NodalVector acting;                   ///< condensed

private:
  const Discretization<dim> &discretization;
  NodalVector whole;
  bool is_unbalanced = false;

  void release_slits(const PointTensors<dim> &stress);
};

} // namespace Embrittle
