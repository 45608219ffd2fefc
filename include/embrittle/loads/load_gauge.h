#pragma once

#include <embrittle/loads/applied_forces.h>
#include <embrittle/loads/supports.h>

namespace Embrittle {

/// The force and the mean displacement that a case reports. Both are zero if it measures nowhere.
template <int dim>
class LoadGauge {
public:
  static void declare_parameters(Parameters &parameters);
  LoadGauge(const Parameters &parameters, const Discretization<dim> &discretization,
            const Supports<dim> &supports, const AppliedForces<dim> &forces);

  bool is_empty() const { return places.empty(); }
  /// For a body that an eigenstrain loads: if no place is measured, takes the last boundary that is
  /// held in a direction in which another is held too. Collective.
  void measure_restraint();
  /// Call whenever the mesh has changed.
  void setup();
  /// Throws InputError if the place is empty.
  void check() const;
  /// `residual` is the condensed external minus internal force.
  double force(const NodalVector &residual) const;
  /// 1 at the owned entries whose reactions are measured, else 0.
  const NodalVector &held_entries() const { return reaction_weights; }
  /// That of these `loads`; none if the places have a support, or if there are none. Collective.
  std::optional<double> given_force(const AppliedForces<dim> &loads) const;
  double mean(const NodalVector &displacement) const;

private:
  const Discretization<dim> &discretization;
  const SurfaceIntegrator<dim> surface;
  const Supports<dim> &supports;
  const AppliedForces<dim> &forces;
  std::vector<Place<dim>> places;
  unsigned int component = 0;
  std::vector<bool> faces;
  NodalVector nodes, mean_weights, reaction_weights;

  void measure_only(const PlacedValue<dim> &entry);
  void mark_reactions(const Place<dim> &place, const std::vector<bool> &own_faces,
                      const NodalVector &own_nodes);
};

} // namespace Embrittle
