#pragma once

#include <embrittle/discretization/places.h>
#include <embrittle/problems/material.h>
#include <embrittle/problems/problems.h>

#include "discretization/marked_nodes.h"

namespace Embrittle {

/// The single points that a case holds or loads. The stress has no limit at one that bears load, so
/// a crack that starts there says nothing of the part.
template <int dim>
class LoadedPoints {
public:
  explicit LoadedPoints(const Problems<dim> &problems)
      : problems(problems), specimen(problems.specimen) {
    constexpr std::size_t many = 10; // so many nodes stand for a face
    for (const std::string path : {"Loading/Displacement", "Loading/Force"})
      for (const Assignment &entry : problems.parameters.assignments(path)) {
        const auto [name, axis] = specimen.split_direction(path, entry.key);
        if (const Place<dim> place = specimen.place(path, name);
            place.kind == Place<dim>::Kind::points && place.points.size() < many)
          held_points.push_back({place, axis});
      }
  }

  /// After each step until a crack has started. Throws InputError if one starts at a point that
  /// bears load. Collective.
  void check() {
    constexpr double incipient = 0.4; // past the strength of any model
    if (held_points.empty())
      return;
    const PhaseField<dim> &phase_field = problems.phase_field();
    const Discretization<dim> &discretization = problems.discretization;
    std::pair<double, dealii::Point<dim>> worst = {0, {}};
    for (std::size_t i = 0; i < discretization.nodes().n_owned; ++i)
      if (const double rise = phase_field.field[i] - phase_field.initial_field[i];
          rise > worst.first)
        worst = {rise, discretization.node_positions[i]};
    const auto [rise, centre] = largest_of_ranks(worst, specimen.communicator);
    const double reach = 2 * shortest_length_scale(problems.parameters) + specimen.feature_size();
    for (HeldPoint &held : held_points) {
      if (rise < incipient) {
        if (problems.elasticity().elastic_energy > 0)
          held.bore_load = held.bore_load.value_or(false) || bears_load(held);
        continue;
      }
      // Beside a crack that runs, even a point that keeps the body from drifting bears something.
      if (!held.bore_load)
        held.bore_load = bears_load(held);
      for (const dealii::Point<dim> &point : held.place.points)
        if (point.distance(centre) < reach && *held.bore_load)
          problems.parameters.fail(held.place.parameter,
                                   "a crack starts at the point " + format_point(point) +
                                       ", where the stress is singular, so the strength of the "
                                       "part cannot be determined. "
                                       "Spread the load over a boundary, or make its surroundings "
                                       "Fracture/Unbreakable.");
    }
  }

private:
  struct HeldPoint {
    Place<dim> place;
    unsigned int axis;
    std::optional<bool> bore_load = std::nullopt; ///< in any step so far; none before a load
  };

  const Problems<dim> &problems;
  const Specimen<dim> &specimen;
  std::vector<HeldPoint> held_points;

  bool bears_load(const HeldPoint &held) const {
    constexpr double idle_share = 1e-3; // above the errors of the solves
    const Elasticity<dim> &elasticity = problems.elasticity();
    return elasticity.largest_force_on(nodes_in(problems.discretization, held.place), held.axis) >
           idle_share * elasticity.force_for_energy(elasticity.elastic_energy);
  }
};

} // namespace Embrittle
