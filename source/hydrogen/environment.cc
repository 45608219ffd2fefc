#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>
#include <embrittle/hydrogen/environment.h>
#include <embrittle/hydrogen/wet_cracks.h>

namespace Embrittle {

template <int dim>
void Environment<dim>::declare_parameters(Parameters &parameters) {
  Registry<SurfaceCondition>::declare_classes(parameters);
  parameters.declare_choice("Hydrogen/Crack faces", {"dry", "wet"},
                            "'wet' gives a crack the condition of the surface that it opens to. A "
                            "crack that reaches no surface with a condition stays dry.");
  parameters.declare_number("Hydrogen/Wetting threshold", "0.9", "", Range::closed(0.7, 0.98),
                            "The phase field above which a wet crack is open to the environment.");
}

template <int dim>
Environment<dim>::Environment(const Parameters &parameters,
                              const Discretization<dim> &discretization)
    : discretization(discretization), surface(discretization),
      conditions(Registry<SurfaceCondition>::create_all(parameters)) {
  for (const bool holds : {false, true})
    for (const auto &condition : conditions)
      for (const auto &entry : condition->entries) {
        if (condition->holds_activity() != holds)
          continue;
        patches.push_back(
            {condition.get(), &entry, discretization.specimen.place(condition->path, entry.place)});
        if (!holds && patches.back().place.kind != Place<dim>::Kind::boundary)
          parameters.fail(condition->path,
                          "'" + entry.place + "' has no surface area. Name a boundary.");
      }
  if (!patches.empty() && parameters.choice("Hydrogen/Crack faces") == "wet")
    wetting_threshold = parameters.number("Hydrogen/Wetting threshold");
}

template <int dim>
bool Environment<dim>::has_hydrogen() const {
  return std::any_of(patches.begin(), patches.end(),
                     [](const Patch &patch) { return !patch.entry->values[0].is_zero(); });
}

template <int dim>
bool Environment<dim>::has_inflows() const {
  return !patches.empty() && !patches.front().condition->holds_activity();
}

template <int dim>
void Environment<dim>::check() const {
  for (const Patch &patch : patches)
    require_not_empty(discretization, patch.place);
}

template <int dim>
void Environment<dim>::setup() {
  const NodeSpace &nodes = discretization.nodes();
  exposed_faces.assign(discretization.boundary_faces.size(), false);
  surface_labels.assign(nodes.n_local, 0);
  for (std::size_t number = patches.size(); number > 0; --number) {
    Patch &patch = patches[number - 1];
    std::vector<bool> faces = faces_in(discretization, patch.place);
    for (std::size_t f = 0; f < faces.size(); ++f) {
      faces[f] = faces[f] && !exposed_faces[f];
      exposed_faces[f] = faces[f] || exposed_faces[f];
    }
    const bool holds = patch.condition->holds_activity();
    const NodalVector marks =
        holds ? nodes_in(discretization, patch.place) : nodes_on(discretization, faces);
    const NodalVector areas = holds ? marks : surface.node_areas(faces);
    patch = {patch.condition, patch.entry, patch.place};
    for (std::size_t i = 0; i < nodes.n_local; ++i) {
      if (i < nodes.n_owned && areas[i] != 0 && !nodes.is_hanging(i) &&
          !(holds && surface_labels[i] > 0)) {
        patch.nodes.push_back(i);
        patch.areas.push_back(areas[i]);
      }
      surface_labels[i] = std::max(surface_labels[i], marks[i] * number);
    }
    patch.n_dry_nodes = patch.nodes.size();
  }
  mark_held_nodes();
}

template <int dim>
void Environment<dim>::mark_held_nodes() {
  is_held.assign(discretization.nodes().n_local, 0);
  for (const Patch &patch : patches)
    for (const unsigned int node : patch.nodes)
      is_held[node] |= patch.condition->holds_activity() ? 1U : 0U;
}

template <int dim>
void Environment<dim>::evaluate_new_nodes() {
  share_errors(discretization.communicator, [&] {
    for (Patch &patch : patches)
      for (std::size_t k = patch.values.size() / patch.entry->values.size(); k < patch.nodes.size();
           ++k)
        for (const Expression &value : patch.entry->values)
          patch.values.push_back(value(discretization.node_positions[patch.nodes[k]], time));
  });
}

template <int dim>
void Environment<dim>::set_time(const double new_time) {
  time = new_time;
  opening.assign(wetting_threshold ? is_held.size() : 0, 0);
  for (Patch &patch : patches)
    patch.values.clear();
  evaluate_new_nodes();
}

template <int dim>
void Environment<dim>::follow_cracks(const NodalVector &phase_field) {
  if (!wetting_threshold)
    return;
  for (std::size_t i = 0; i < opening.size(); ++i)
    opening[i] = std::max(opening[i], phase_field[i]);
  for (Patch &patch : patches) {
    patch.nodes.resize(patch.n_dry_nodes);
    patch.areas.resize(patch.n_dry_nodes);
    patch.values.resize(patch.n_dry_nodes * patch.entry->values.size());
  }
  mark_held_nodes();
  // The way in may be a little less broken, as at the tip of a slit.
  const double passable = *wetting_threshold - 0.15;
  NodalVector labels = surface_labels;
  flood_cracks(discretization, opening, passable, labels);
  const NodalVector areas =
      has_inflows() ? crack_face_areas(discretization, phase_field, passable) : NodalVector();
  for (std::size_t i = 0; i < discretization.nodes().n_owned; ++i) {
    if (labels[i] == 0 || is_held[i] != 0 || discretization.nodes().is_hanging(i))
      continue;
    Patch &patch = patches[static_cast<std::size_t>(labels[i]) - 1];
    if (patch.condition->holds_activity() ? opening[i] > *wetting_threshold : areas[i] > 0) {
      patch.nodes.push_back(i);
      patch.areas.push_back(areas.empty() ? 0 : areas[i]);
    }
  }
  mark_held_nodes();
  evaluate_new_nodes();
}

template <int dim>
void Environment<dim>::hold(const StateAt &state_at, NodalVector &activity) const {
  for (const Patch &patch : patches)
    for (std::size_t k = 0; patch.condition->holds_activity() && k < patch.nodes.size(); ++k)
      activity[patch.nodes[k]] = patch.condition->activity(
          &patch.values[k * patch.entry->values.size()], state_at(patch.nodes[k]));
}

template <int dim>
void Environment<dim>::exchange(const StateAt &state_at, NodalVector &inflow,
                                NodalVector &resistance) const {
  inflow.assign(is_held.size(), 0);
  resistance.assign(is_held.size(), 0);
  for (const Patch &patch : patches)
    for (std::size_t k = 0; !patch.condition->holds_activity() && k < patch.nodes.size(); ++k) {
      const SurfaceState state = state_at(patch.nodes[k]);
      const auto flux =
          patch.condition->inflow(&patch.values[k * patch.entry->values.size()], state);
      inflow[patch.nodes[k]] += patch.areas[k] * flux.value;
      resistance[patch.nodes[k]] -=
          patch.areas[k] * flux.derivative * state.solubility * state.enrichment;
    }
}

template <int dim>
NodalVector Environment<dim>::shares_of(const Place<dim> &place) const {
  if (place.kind != Place<dim>::Kind::boundary)
    return nodes_in(discretization, place);
  // A node where exposed boundaries meet is shared between them by its faces.
  const auto unit_nodes = unit_lattice<dim>(discretization.degree + 1, 0);
  const std::vector<bool> inside = faces_in(discretization, place);
  NodalVector counts(2 * is_held.size()), shares(is_held.size());
  for (std::size_t f = 0; f < inside.size(); ++f) {
    const auto [cell, number] = discretization.boundary_faces[f];
    for (unsigned int k = 0; exposed_faces[f] && k < discretization.per_cell; ++k)
      if (unit_nodes[k][number / 2] == number % 2)
        counts[2 * discretization.nodes().of_cell(cell)[k] + (inside[f] ? 0 : 1)] += 1;
  }
  discretization.nodes().send_to_owners(counts, 2, dealii::VectorOperation::add);
  for (std::size_t i = 0; i < shares.size(); ++i)
    shares[i] = counts[2 * i] / std::max(counts[2 * i] + counts[2 * i + 1], 1.0);
  return shares;
}

template <int dim>
double Environment<dim>::exposed_area() const {
  double area = 0;
  for (std::size_t f = 0; f < exposed_faces.size(); ++f)
    if (const auto [cell, number] = discretization.boundary_faces[f]; exposed_faces[f])
      area += discretization.cells[cell]->face(number)->measure();
  return dealii::Utilities::MPI::sum(area, discretization.communicator);
}

template class Environment<2>;
template class Environment<3>;
} // namespace Embrittle
