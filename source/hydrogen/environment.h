#pragma once

#include <embrittle/materials/surface_condition.h>

#include "discretization/local_formulas.h"
#include "discretization/slits.h"

namespace Embrittle {

/// The surface conditions of a case, on the nodes of boundaries and of wet cracks.
template <int dim>
class Environment {
public:
  static void declare_parameters(Parameters &parameters);
  Environment(const Parameters &parameters, const Discretization<dim> &discretization);

  /// Whether some entry could bring hydrogen in.
  bool has_hydrogen() const;
  /// Call whenever the mesh has changed.
  void setup();
  void check() const;
  void set_time(double time);
  /// Lets the environment into the cracks that reach it, if the case has wet ones.
  void follow_cracks(const NodalVector &phase_field);

  /// With finite strains, call this whenever the displacement has changed. Collective.
  void follow_surface();

  using StateAt = std::function<SurfaceState(std::size_t node)>;
  /// Sets the activity at the owned nodes that are held.
  void hold(const StateAt &state_at, NodalVector &activity) const;
  /// At the other owned nodes: the inflow, and how fast it falls as the activity rises.
  void exchange(const StateAt &state_at, NodalVector &inflow, NodalVector &resistance) const;

  /// The share of each owned node's inflow that goes through a place: of what the inflows bring,
  /// and of what holds a concentration.
  std::array<NodalVector, 2> shares_by_kind(const Place<dim> &place) const;
  /// In plane and axisymmetric cases, the length.
  double exposed_area() const;
  bool has_inflows() const;
  bool has_wet_cracks() const { return wetting_threshold.has_value(); }
  /// For each of the boundary faces, whether it has a condition.
  const std::vector<bool> &exposure() const { return exposed_faces; }

  /// What joins the free nodes beside a wet crack to its edge, which lies between the nodes: for
  /// each owned node a conductance, and that times the activity in the crack. Empty without wet
  /// cracks.
  std::array<NodalVector, 2> crack_edges(const PointVector &conductivity,
                                         const NodalVector &activity) const;

  /// The largest held concentration and the largest inflow of the whole run, among those that
  /// change, or else among all.
  std::array<double, 2> peak_supplies(const StateAt &state_at, bool only_changing = true) const;

  Mask is_held;

private:
  /// One entry of a condition, and the owned nodes where it acts.
  struct Patch {
    const SurfaceCondition *condition;
    const SurfaceCondition::Entry *entry;
    Place<dim> place;
    std::vector<unsigned int> nodes{};
    std::vector<double> areas{}, values{};
    std::size_t n_dry_nodes = 0; ///< those that come before the nodes of cracks
    std::vector<bool> faces{};
  };

  const Discretization<dim> &discretization;
  const SurfaceIntegrator<dim> surface;
  std::vector<std::unique_ptr<SurfaceCondition>> conditions;
  std::vector<Patch> patches;      ///< those that hold the activity come last, and win
  std::vector<double> peak_values; ///< of the first value of each patch, if it changes; else 0
  std::optional<double> wetting_threshold;
  bool wets_slits = false;
  std::optional<Slits<dim>> slits;

  std::vector<bool> exposed_faces, held_faces;
  NodalVector surface_labels; ///< 1 + the number of the last patch that has the node
  /// The phase field. Late in a step, the most that any iterate was broken, as a node that dried
  /// again could make the iteration cycle.
  NodalVector opening;
  unsigned int n_iterates = 0;
  double time = 0;
  std::optional<LocalFormulas<dim>> local; ///< with the fields at that time

  void evaluate_new_nodes();
  /// A node that is on none of the `faces` is shared among all exposed ones.
  NodalVector shares_among(const Place<dim> &place, const std::vector<bool> &faces) const;
  void mark_held_nodes();
};

} // namespace Embrittle
