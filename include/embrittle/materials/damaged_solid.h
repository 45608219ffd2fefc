#pragma once

#include <embrittle/materials/energy_split.h>

namespace Embrittle {

/// The stress at a point of the damaged material, for any split, form and kinematics.
template <int dim>
class DamagedSolid {
public:
  static void declare_parameters(Parameters &parameters);
  DamagedSolid(const Parameters &parameters, bool can_break, bool is_plane_stress);

  /// If so, the stress is the undamaged one times the degradation.
  bool is_linear() const { return !degrades_a_part; }
  /// Whether the split is the built-in 'tension', which needs only the stress.
  bool has_tension_split() const { return is_tension; }
  /// Whether the driving energy is the whole one, or with that split its share of it.
  bool is_driven_by_whole_energy() const {
    return !split || ((split->is_whole() || is_tension) && !is_driven_by_principal_stress);
  }

  /// Whether the built-in spectral split drives the crack, with a given out-of-plane strain.
  bool is_plain_spectral() const {
    return is_spectral && !is_plane_stress && !is_driven_by_principal_stress;
  }

  /// Returns the energy that drives a crack. In plane stress it also sets the out-of-plane strain,
  /// and eliminates that from the tangent.
  double respond(MandelVector<dim> &strain, LameConstants material, double degradation,
                 bool with_tangent, ElasticResponse<dim> &response) const;

private:
  std::unique_ptr<EnergySplit<dim>> split;
  bool is_tension;
  bool degrades_a_part;
  bool is_spectral;
  bool is_plane_stress;
  bool is_driven_by_principal_stress;

  double respond_to_full_strain(const MandelVector<dim> &strain, LameConstants material,
                                double degradation, bool with_tangent,
                                ElasticResponse<dim> &response) const;
};

} // namespace Embrittle
