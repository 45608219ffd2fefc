#include <embrittle/discretization/places.h>
#include <embrittle/problems/load_gauge.h>

#include "../discretization/marked_nodes.h"

namespace Embrittle {

template <int dim>
void LoadGauge<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_text(
      "Loading/Measure", "",
      "The place and direction of the reported force and mean displacement, as "
      "in 'top y'. If empty, those of the first Displacement, Traction or Force that is not zero; "
      "or else, under an eigenstrain, of the last boundary that is held against another.");
}

template <int dim>
LoadGauge<dim>::LoadGauge(const Parameters &parameters, const Discretization<dim> &discretization,
                          const Supports<dim> &supports, const AppliedForces<dim> &forces)
    : discretization(discretization), surface(discretization), supports(supports), forces(forces) {
  const std::string path = "Loading/Measure";
  if (const std::string text = parameters.text(path); !text.empty()) {
    const auto [name, component] = discretization.specimen.split_direction(path, text);
    measured = {discretization.specimen.place(path, name), Expression(), component};
  }
  for (const auto &candidates : {supports.entries(), forces.directed_entries()})
    for (const auto &candidate : candidates)
      if (!measured && !candidate.value.is_zero())
        measured = candidate;
}

template <int dim>
void LoadGauge<dim>::measure_restraint() {
  if (measured)
    return;
  const auto entries = supports.entries();
  for (auto entry = entries.begin(); entry != entries.end(); ++entry)
    for (auto other = entries.begin(); other != entry; ++other)
      if (entry->place.kind == Place<dim>::Kind::boundary && !entry->place.is_everywhere &&
          other->component == entry->component && other->place.name != entry->place.name)
        measured = *entry;
  setup();
}

template <int dim>
void LoadGauge<dim>::setup() {
  if (!measured)
    return;
  const Place<dim> &place = measured->place;
  faces = faces_in(discretization, place);
  nodes = nodes_in(discretization, place);
  mean_weights = surface.mean_weights(place, measured->component);

  // A support that only touches the measured boundary at an edge does not act on it.
  reaction_weights.assign(nodes.size() * dim, 0);
  for (const auto &entry : supports.entries()) {
    if (entry.component != measured->component)
      continue;
    NodalVector marks =
        place.kind == Place<dim>::Kind::boundary && entry.place.kind == place.kind && !place.parts
            ? nodes_on(discretization, intersection(faces_in(discretization, entry.place), faces))
            : nodes_in(discretization, entry.place);
    if (entry.place.parts)
      mark_coarse_parts(discretization, *entry.place.parts, marks);
    for (std::size_t i = 0; i < marks.size(); ++i)
      if (marks[i] * nodes[i] != 0)
        reaction_weights[i * dim + entry.component] = 1;
  }
}

template <int dim>
void LoadGauge<dim>::check() const {
  if (measured)
    require_not_empty(discretization, measured->place);
}

template <int dim>
double LoadGauge<dim>::force(const NodalVector &residual) const {
  if (!measured)
    return 0;
  const double applied = forces.total_on(faces, nodes, measured->component);
  return applied - discretization.nodes().dot(reaction_weights, residual, dim);
}

template <int dim>
double LoadGauge<dim>::mean(const NodalVector &displacement) const {
  return measured ? discretization.nodes().dot(mean_weights, displacement, dim) : 0;
}

template class LoadGauge<2>;
template class LoadGauge<3>;

} // namespace Embrittle
