#include <embrittle/discretization/places.h>
#include <embrittle/loads/load_gauge.h>

#include "discretization/marked_nodes.h"

namespace Embrittle {

template <int dim>
void LoadGauge<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_text(
      "Loading/Measure", "",
      "The place and direction of the reported force and mean displacement, as in 'top y'. Over "
      "several, as in 'left y; right y', forces add up. If empty, those that the specimen is "
      "loaded at; or of the first Displacement, Traction or Force that is not zero; or else, under "
      "an eigenstrain, of the last boundary that is held against another.");
}

template <int dim>
LoadGauge<dim>::LoadGauge(const Parameters &parameters, const Discretization<dim> &discretization,
                          const Supports<dim> &supports, const AppliedForces<dim> &forces)
    : discretization(discretization), surface(discretization), supports(supports), forces(forces) {
  const std::string path = "Loading/Measure";
  const Specimen<dim> &specimen = discretization.specimen;
  const std::string text = parameters.text(path);
  for (const std::string &item :
       split(text.empty() ? specimen.geometry().fixture().measure : text, ';')) {
    const auto [name, direction] = specimen.split_direction(path, item);
    if (std::exchange(component, direction) != direction && !is_empty())
      parameters.fail(path, "only forces along one axis add up. Give all places one direction.");
    places.push_back(specimen.place(path, name));
  }
  for (const auto &candidates : {supports.entries(), forces.directed_entries()})
    for (const auto &candidate : candidates)
      if (is_empty() && !candidate.value.is_zero())
        measure_only(candidate);
}

template <int dim>
void LoadGauge<dim>::measure_only(const PlacedValue<dim> &entry) {
  places = {entry.place};
  component = entry.component;
}

template <int dim>
void LoadGauge<dim>::measure_restraint() {
  if (!is_empty())
    return;
  const auto entries = supports.entries();
  for (auto entry = entries.begin(); entry != entries.end(); ++entry)
    for (auto other = entries.begin(); other != entry; ++other)
      if (entry->place.kind == Place<dim>::Kind::boundary && !entry->place.is_everywhere &&
          other->component == entry->component && other->place.name != entry->place.name)
        measure_only(*entry);
  setup();
}

template <int dim>
void LoadGauge<dim>::setup() {
  if (is_empty())
    return;
  faces.assign(discretization.boundary_faces.size(), false);
  nodes.assign(discretization.nodes().n_local, 0);
  mean_weights.assign(nodes.size() * dim, 0);
  reaction_weights = mean_weights;
  for (const Place<dim> &place : places) {
    const std::vector<bool> own_faces = faces_in(discretization, place);
    const NodalVector own_nodes = nodes_in(discretization, place);
    const NodalVector weights = surface.mean_weights(place, component);
    std::transform(faces.begin(), faces.end(), own_faces.begin(), faces.begin(),
                   std::logical_or<>());
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      nodes[i] = std::max(nodes[i], own_nodes[i]);
      mean_weights[i * dim + component] += weights[i * dim + component] / places.size();
    }
    mark_reactions(place, own_faces, own_nodes);
  }
}

/// A support that only touches the measured boundary at an edge does not act on it.
template <int dim>
void LoadGauge<dim>::mark_reactions(const Place<dim> &place, const std::vector<bool> &own_faces,
                                    const NodalVector &own_nodes) {
  for (const auto &entry : supports.entries()) {
    if (entry.component != component)
      continue;
    NodalVector marks =
        place.kind == Place<dim>::Kind::boundary && entry.place.kind == place.kind && !place.parts
            ? nodes_on(discretization,
                       intersection(faces_in(discretization, entry.place), own_faces))
            : nodes_in(discretization, entry.place);
    if (entry.place.parts)
      mark_coarse_parts(discretization, *entry.place.parts, marks);
    for (std::size_t i = 0; i < marks.size(); ++i)
      if (marks[i] * own_nodes[i] != 0)
        reaction_weights[i * dim + component] = 1;
  }
}

template <int dim>
void LoadGauge<dim>::check() const {
  for (const Place<dim> &place : places)
    require_not_empty(discretization, place);
}

template <int dim>
double LoadGauge<dim>::force(const NodalVector &residual) const {
  if (is_empty())
    return 0;
  const double applied = forces.total_on(faces, nodes, component);
  return (applied - discretization.nodes().dot(reaction_weights, residual, dim)) /
         discretization.specimen.images_along(component);
}

template <int dim>
std::optional<double> LoadGauge<dim>::given_force(const AppliedForces<dim> &loads) const {
  if (is_empty() || discretization.nodes().largest_magnitude(reaction_weights, dim) > 0)
    return std::nullopt;
  return loads.total_on(faces, nodes, component) / discretization.specimen.images_along(component);
}

template <int dim>
double LoadGauge<dim>::mean(const NodalVector &displacement) const {
  return is_empty() ? 0 : discretization.nodes().dot(mean_weights, displacement, dim);
}

template class LoadGauge<2>;
template class LoadGauge<3>;

} // namespace Embrittle
