#pragma once

#include <embrittle/problems/problems.h>

#include "discretization/tensor_fields.h"

namespace Embrittle {

/// The body under reversed loads, where a split makes that differ from the peak. It adds little to
/// a crack that the peaks drive, so it is solved only now and then.
template <int dim>
class ReversedState {
public:
  explicit ReversedState(const ProblemContext<dim> &context) {
    context.state.add("reversed energy", State<dim>::Kind::history, driving_energy);
    context.state.add("reversed stress", State<dim>::Kind::history, hydrostatic_stress);
    context.state.add("reversed displacement", State<dim>::Kind::nodal, displacement, dim);
    context.state.add("energy when reversed", energy_then);
    context.state.add("damage since reversed", damage_since);
    context.state.add("unreversed share", State<dim>::Kind::history, unreversed);
    context.state.allow_missing("unreversed share");
  }

  /// After a step at that `level` has converged. Throws NoConvergence. Collective.
  void update(Problems<dim> &problems, const double level, const double damage_change) {
    const double energy = problems.elasticity().elastic_energy / (level * level);
    constexpr double stale = 0.04; // a change of the compliance, of which K takes half
    if (damage_since + damage_change < 1 && std::abs(energy - energy_then) <= stale * energy) {
      damage_since += damage_change;
      return;
    }
    const auto [reversed_energy, stress] = problems.elasticity().under_load_factor(
        -problems.elasticity().load_factor(), problems.phase_field().degradation, displacement);
    for (std::size_t p = 0; p < driving_energy.size(); ++p) {
      const MandelVector<dim> at_valley = tensor_at(stress, p);
      const MandelVector<dim> at_peak = tensor_at(problems.elasticity().stress, p);
      driving_energy[p] = std::max(reversed_energy[p], 0.0) / (level * level);
      hydrostatic_stress[p] = trace_of(at_valley) / 3 / level;
      unreversed[p] =
          std::clamp(1 + at_valley * at_peak / (at_peak.norm_square() + 1e-100), 0.0, 1.0);
    }
    energy_then = energy;
    damage_since = 0;
  }

  PointVector driving_energy, hydrostatic_stress; ///< at a level of -1
  /// The share of the stress at the peak that does not turn with the loads, as a crack shuts.
  PointVector unreversed;

private:
  NodalVector displacement;
  double energy_then = 0, damage_since = 0;
};

} // namespace Embrittle
