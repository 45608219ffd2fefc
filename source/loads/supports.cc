#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>
#include <embrittle/loads/supports.h>

#include "discretization/local_formulas.h"
#include "free_motion.h"
#include "tip_field.h"

namespace Embrittle {

template <int dim>
void Supports<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_assignments("Loading/Displacement", "", "mm", {}, of_space_and_time,
                                 "Prescribed displacements, as in 'bottom y: 0; top y: 1e-9 * t'.");
  parameters.allow_field("Loading/Displacement", local_temperature);
  TipField<dim>::declare_parameters(parameters);
}

template <int dim>
Supports<dim>::Supports(const Parameters &parameters, const Discretization<dim> &discretization)
    : parameters(parameters), discretization(discretization), surface(discretization),
      at_nodes(discretization, dim, read_entries()) {
  if (!parameters.text("Loading/Stress intensity").empty())
    tip_field = std::make_shared<TipField<dim>>(parameters, discretization);
}

template <int dim>
std::vector<PlacedValue<dim>> Supports<dim>::read_entries() {
  const Specimen<dim> &specimen = discretization.specimen;
  const std::string path = "Loading/Displacement";
  std::vector<PlacedValue<dim>> all = specimen.symmetry_planes, others;
  for (const std::string &text : specimen.geometry().fixture().supports) {
    const auto [name, component] = specimen.split_direction(path, text);
    all.push_back({specimen.place(path, name), Expression(0), component});
  }
  for (const auto &entry : specimen.values_by_direction(path)) {
    all.push_back(entry);
    has_given_entries = true;
  }
  for (const auto &entry : all) {
    const auto same = [&](const PlacedValue<dim> &pin) {
      return pin.place.name == entry.place.name && pin.component == entry.component;
    };
    pins.erase(std::remove_if(pins.begin(), pins.end(), same), pins.end());
    (entry.place.is_pin ? pins : others).push_back(entry);
  }
  return others;
}

template <int dim>
std::vector<PlacedValue<dim>> Supports<dim>::entries() const {
  std::vector<PlacedValue<dim>> all = at_nodes.entries;
  all.insert(all.end(), pins.begin(), pins.end());
  return all;
}

template <int dim>
void Supports<dim>::setup() {
  at_nodes.setup();
  for (std::size_t node = 0; node < discretization.nodes().n_local; ++node)
    if (discretization.specimen.is_on_axis(discretization.node_positions[node])) {
      at_nodes.is_fixed[node * dim] = 1;
      at_nodes.entry_at[node * dim] = -1;
    }
  if (tip_field)
    tip_field->setup(at_nodes.is_fixed);
  pin_weights.clear();
  for (const auto &pin : pins)
    pin_weights.push_back(surface.mean_weights(pin.place, pin.component));
}

template <int dim>
void Supports<dim>::check() const {
  for (const auto &entry : at_nodes.entries)
    require_not_empty(discretization, entry.place);
  if (const std::string freedom = describe_free_motion(discretization, is_fixed(), pin_weights);
      !freedom.empty())
    parameters.fail("Loading/Displacement", freedom + ". Hold it at a boundary or a point, as in " +
                                                "'bottom x: 0' or '(0, 0) x: 0'.");
}

template <int dim>
void Supports<dim>::impose(const double time, NodalVector &displacement, const bool scales) const {
  const NodeSpace &nodes = discretization.nodes();
  NodalVector prescribed = at_nodes.values(time);
  if (tip_field)
    tip_field->set(time, prescribed);
  for (double &value : prescribed)
    value *= load_factor;
  std::vector<double> pin_values, pin_means;
  LocalFormulas<dim> local(discretization, Layout::nodes);
  local.prepare(pins);
  for (std::size_t j = 0; j < pins.size(); ++j) {
    // Every rank gets the same value, or the same error.
    pin_values.push_back(local.evaluate(pins[j].value, {}, time, [&](const NodalVector &field) {
      double mean = 0;
      for (std::size_t i = 0; i < nodes.n_owned; ++i)
        mean += pin_weights[j][i * dim + pins[j].component] * field[i];
      return dealii::Utilities::MPI::sum(mean, nodes.communicator);
    }));
    pin_values.back() *= load_factor;
  }

  NodalVector current(displacement.size());
  for (std::size_t i = 0; i < current.size(); ++i)
    current[i] = at_nodes.is_fixed[i] != 0 ? displacement[i] : 0;
  double overlap = nodes.dot(current, prescribed, dim);
  double norm = nodes.dot(current, current, dim);
  for (std::size_t j = 0; j < pins.size(); ++j) {
    pin_means.push_back(nodes.dot(pin_weights[j], displacement, dim));
    overlap += pin_means[j] * pin_values[j];
    norm += pin_means[j] * pin_means[j];
  }
  // The mean of a pin that is held at zero is a rounding error, which says nothing of the scale.
  const double noise = pins.empty() ? 0 : 1e-6 * nodes.largest_magnitude(displacement, dim);
  const double factor = scales && norm > noise * noise ? std::clamp(overlap / norm, 0.0, 100.0) : 1;

  for (std::size_t i = 0; i < displacement.size(); ++i)
    displacement[i] = at_nodes.is_fixed[i] != 0 ? prescribed[i] : factor * displacement[i];
  for (std::size_t j = 0; j < pins.size(); ++j)
    for (std::size_t i = 0; i < displacement.size(); ++i)
      if (pin_weights[j][i] != 0)
        displacement[i] += pin_values[j] - factor * pin_means[j];
  nodes.complete(displacement, dim);
}

template class Supports<2>;
template class Supports<3>;

} // namespace Embrittle
