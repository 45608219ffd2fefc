#pragma once

#include <embrittle/discretization/places.h>
#include <embrittle/problems/material.h>
#include <embrittle/problems/problems.h>

#include "discretization/marked_nodes.h"

namespace Embrittle {

/// Warns of input that is valid, but most likely not what was meant. Collective.
template <int dim>
class Slips {
public:
  /// On the first mesh.
  explicit Slips(const Problems<dim> &problems)
      : problems(problems), parameters(problems.parameters), specimen(problems.specimen) {
    if (problems.diffusion().is_active())
      look_at_diffusivity();
    if (!problems.phase_field().is_active())
      return;
    look_at_length_scale();
    for (const std::string path : {"Loading/Displacement", "Loading/Force"})
      for (const Assignment &entry : parameters.assignments(path)) {
        const auto [name, axis] = specimen.split_direction(path, entry.key);
        if (const Place<dim> place = specimen.place(path, name);
            place.kind == Place<dim>::Kind::points && place.points.size() < 10)
          held_points.push_back({place, axis});
      }
  }

  /// After each step until a crack has started. Throws InputError if one starts at a point that
  /// bears load.
  void look_at_damage() {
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
    const bool has_crack = rise >= 0.4;
    // Beside a crack that runs, even a point that keeps the body from drifting bears something.
    for (HeldPoint &held : held_points)
      if (!has_crack ? problems.elasticity().elastic_energy > 0 : !held.bears_load.has_value())
        held.bears_load = held.bears_load.value_or(false) || bears_load(held);
    if (!has_crack)
      return;
    const double reach = 2 * shortest_length_scale(parameters) + specimen.feature_size();
    for (const auto &[place, axis, is_loaded] : held_points)
      for (const dealii::Point<dim> &point : place.points)
        if (point.distance(centre) < reach && *is_loaded)
          parameters.fail(place.parameter,
                          "a crack starts at the point " + format_point(point) +
                              ", where the stress has no limit, so the part's own strength cannot "
                              "be told. Spread the load over a boundary, or make its surroundings "
                              "Fracture/Unbreakable.");
  }

private:
  const Problems<dim> &problems;
  const Parameters &parameters;
  const Specimen<dim> &specimen;
  struct HeldPoint {
    Place<dim> place;
    unsigned int axis;
    std::optional<bool> bears_load =
        std::nullopt; ///< in any step so far; empty before there is a load
  };
  std::vector<HeldPoint> held_points;

  bool bears_load(const HeldPoint &held) const {
    const Elasticity<dim> &elasticity = problems.elasticity();
    const double usual_force = std::sqrt(elasticity.elastic_energy * specimen.multiplicity() *
                                         largest_value(elasticity.mu, specimen.communicator) *
                                         std::pow(specimen.longest_extent(), dim - 2));
    constexpr double idle_share = 1e-3; // above the errors of the solves
    return elasticity.largest_force_on(nodes_in(problems.discretization, held.place), held.axis) >
           idle_share * usual_force;
  }

  /// In m^2/s, all values for metals near room temperature are below 1e-8.
  void look_at_diffusivity() const {
    const std::string path = "Hydrogen/Diffusivity";
    const std::vector<std::string> texts = parameters.list(path);
    const std::vector<Assignment> entries = parameters.assignments(path);
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (!entries[i].value.is_constant() || parameters.has_unit(split_assignment(texts[i]).second))
        continue;
      const double value = entries[i].value.at_time(0);
      const double length = std::sqrt(value * parameters.number("Time/End time"));
      if (value < 1e-8 && length < 0.01 * specimen.longest_extent())
        parameters.warn(path, format_number(value) +
                                  " is taken in mm^2/s, so hydrogen moves only " +
                                  "sqrt(D t) = " + format_number(1000 * length, 2) +
                                  " um in this run. Write its unit, m^2/s or mm^2/s, after it.");
    }
  }

  void look_at_length_scale() const {
    const auto ligament = specimen.geometry().ligament();
    const double room = ligament ? ligament->length : specimen.longest_extent();
    if (const double length = shortest_length_scale(parameters); length > room / (ligament ? 3 : 2))
      parameters.warn("Material/Length scale",
                      format_number(length, 3) + " mm is not small beside the " +
                          (ligament ? "ligament, " : "part, ") + format_number(room, 3) +
                          " mm. No crack can form in it, and only the strength decides the result. "
                          "Check the units, or take a shorter one.");
  }
};

} // namespace Embrittle
