#include "environment.h"

#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>
#include <embrittle/materials/crack_model.h>

#include "discretization/cell_loops.h"
#include "geometry/varying_input.h"
#include "materials/sharp_cracks.h"

namespace Embrittle {
namespace {
/// The area of crack faces that each node stands for, condensed. By the co-area formula it is that
/// of the contours of the phase field between `threshold` and 1, on average.
template <int dim>
NodalVector crack_face_areas(const Discretization<dim> &discretization,
                             const NodalVector &phase_field, const double threshold) {
  PointVector phi;
  typename Discretization<dim>::Gradient slope;
  discretization.evaluate(phase_field, 1, 0, &phi, &slope);
  NodalVector areas(phase_field.size());
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    double area = 0, volume = 0;
    for (unsigned int q = 0; q < discretization.per_cell; ++q) {
      const std::size_t p = discretization.point_index(c, q);
      const double u = std::clamp((phi[p] - threshold) / (1 - threshold), 0.0, 1.0);
      const double steepness =
          std::hypot(slope[0][p], slope[1][p], dim == 3 ? slope[dim - 1][p] : 0);
      area += discretization.weights[p] * steepness * 6 * u * (1 - u) / (1 - threshold);
      volume += discretization.weights[p];
    }
    for (std::size_t i = c * discretization.per_cell; i < (c + 1) * discretization.per_cell; ++i)
      areas[discretization.nodes().of_cell(0)[i]] += area * discretization.node_volumes[i] / volume;
  }
  discretization.nodes().condense(areas, 1);
  return areas;
}
} // namespace

template <int dim>
void Environment<dim>::declare_parameters(Parameters &parameters) {
  Registry<SurfaceCondition>::declare_classes(parameters);
  parameters.declare_choice(
      "Hydrogen/Crack faces", {"wet", "dry"},
      "'wet' gives each slit and crack the boundary condition of the surface that it "
      "opens to, unless it has an entry of its own. With 'dry', as in the "
      "paper, a boundary condition holds on its place alone.");
  parameters.declare_number("Hydrogen/Wetting threshold", "0.9", "", Range::closed(0.7, 0.98),
                            "The phase field above which a wet crack is open to the environment.");
}

template <int dim>
Environment<dim>::Environment(const Parameters &parameters,
                              const Discretization<dim> &discretization)
    : discretization(discretization),
      surface(discretization, SurfaceIntegrator<dim>::Areas::deformed),
      conditions(Registry<SurfaceCondition>::create_all(parameters)),
      local(std::in_place, discretization, Layout::nodes) {
  for (const bool holds : {false, true})
    for (const auto &condition : conditions)
      for (const auto &entry : condition->entries) {
        if (condition->holds_activity() != holds)
          continue;
        patches.push_back(
            {condition.get(), &entry, discretization.specimen.place(condition->path, entry.place)});
        for (const Expression &value : entry.values)
          discretization.specimen.varying_inputs().on_boundary(patches.back().place, value);
        if (!holds)
          discretization.specimen.require_boundary(patches.back().place);
      }
  const double end_time = parameters.number_if_set("Time/End time").value_or(0);
  for (const Patch &patch : patches) {
    const Expression &value = patch.entry->values[0];
    peak_values.push_back(
        value.depends_on("t")
            ? largest_magnitude_until(discretization, {{patch.place, value}}, end_time)
            : 0);
  }
  wets_slits = !patches.empty() && parameters.choice("Hydrogen/Crack faces") == "wet";
  if (wets_slits && (can_break(parameters) || has_sharp_cracks(parameters)))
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
  held_faces = exposed_faces;
  surface_labels.assign(nodes.n_local, 0);
  std::vector<std::vector<bool>> faces_by_patch;
  for (const Patch &patch : patches)
    faces_by_patch.push_back(faces_in(discretization, patch.place));
  if (wets_slits) {
    slits.emplace(discretization);
    slits->extend(faces_by_patch);
  }

  for (std::size_t number = patches.size(); number > 0; --number) {
    Patch &patch = patches[number - 1];
    std::vector<bool> &faces = faces_by_patch[number - 1];
    for (std::size_t f = 0; f < faces.size(); ++f) {
      faces[f] = faces[f] && !exposed_faces[f];
      exposed_faces[f] = faces[f] || exposed_faces[f];
    }
    const bool holds = patch.condition->holds_activity();
    if (holds) // these patches are the last
      held_faces = exposed_faces;
    NodalVector marks = nodes_on(discretization, faces);
    if (holds) {
      const NodalVector own = nodes_in(discretization, patch.place);
      std::transform(own.begin(), own.end(), marks.begin(), marks.begin(), std::logical_or<>());
    }
    const NodalVector areas = holds ? marks : surface.node_areas(faces);
    patch = {patch.condition, patch.entry, patch.place};
    patch.faces = faces;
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
void Environment<dim>::follow_surface() {
  for (Patch &patch : patches) {
    if (!discretization.deformation || patch.condition->holds_activity())
      continue;
    const NodalVector areas = surface.node_areas(patch.faces);
    for (std::size_t k = 0; k < patch.n_dry_nodes; ++k)
      patch.areas[k] = areas[patch.nodes[k]];
  }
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
          patch.values.push_back((*local)(value, patch.nodes[k], time));
  });
}

template <int dim>
void Environment<dim>::set_time(const double new_time) {
  time = new_time;
  n_iterates = 0;
  opening.assign(wetting_threshold ? is_held.size() : 0, 0);
  local.emplace(discretization, Layout::nodes);
  for (Patch &patch : patches) {
    patch.values.clear();
    for (const Expression &value : patch.entry->values)
      local->prepare(value);
  }
  evaluate_new_nodes();
}

template <int dim>
void Environment<dim>::follow_cracks(const NodalVector &phase_field) {
  if (!wetting_threshold)
    return;
  const bool is_late = ++n_iterates > 50;
  for (std::size_t i = 0; i < opening.size(); ++i)
    opening[i] = std::max(is_late ? opening[i] : 0, phase_field[i]);
  for (Patch &patch : patches) {
    patch.nodes.resize(patch.n_dry_nodes);
    patch.areas.resize(patch.n_dry_nodes);
    patch.values.resize(patch.n_dry_nodes * patch.entry->values.size());
  }
  mark_held_nodes();
  // The way in may be a little less broken, as at the tip of a slit.
  const double passable = *wetting_threshold - 0.15;
  NodalVector labels = surface_labels;
  const std::vector<double> in_slits = slits->flood(opening, passable, labels);
  NodalVector areas =
      has_inflows() ? crack_face_areas(discretization, phase_field, passable) : NodalVector();
  NodalVector is_on_slit(labels.size());
  if (slits->has_enclosed()) {
    const std::vector<bool> faces(in_slits.begin(), in_slits.end());
    is_on_slit = nodes_on(discretization, faces);
    const NodalVector slit_areas = surface.node_areas(faces);
    std::transform(areas.begin(), areas.end(), slit_areas.begin(), areas.begin(), std::plus<>());
  }
  for (std::size_t i = 0; i < discretization.nodes().n_owned; ++i) {
    if (labels[i] == 0 || is_held[i] != 0 || discretization.nodes().is_hanging(i))
      continue;
    Patch &patch = patches[static_cast<std::size_t>(labels[i]) - 1];
    if (patch.condition->holds_activity() ? opening[i] > *wetting_threshold || is_on_slit[i] != 0
                                          : areas[i] > 0) {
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

/// After Shortley and Weller: if the edge is a share s of the way from a free node to a held one,
/// the conductance between the two is 1 / s of the usual. Without this the edge would lag by half a
/// node, and move in jerks.
template <int dim>
std::array<NodalVector, 2> Environment<dim>::crack_edges(const PointVector &conductivity,
                                                         const NodalVector &activity) const {
  if (!wetting_threshold)
    return {};
  const NodeSpace &nodes = discretization.nodes();
  NodalVector held(is_held.begin(), is_held.end());
  nodes.update_ghosts(held, 1);
  std::array<NodalVector, 2> sums = {NodalVector(held.size()), NodalVector(held.size())};
  const unsigned int degree = discretization.degree, n = discretization.per_cell;
  for (std::size_t c = 0; c < discretization.n_cells(); ++c) {
    const unsigned int *node = nodes.of_cell(c);
    const auto is_wet = [&](const unsigned int i) {
      return held[i] != 0 && opening[i] > *wetting_threshold;
    };
    if (std::none_of(node, node + n, is_wet))
      continue;
    for_each_node_pair(discretization, [&](unsigned int k, unsigned int l, const unsigned int d) {
      if (is_wet(node[k]))
        std::swap(k, l);
      const unsigned int free = node[k], wet = node[l];
      if (!is_wet(wet) || held[free] != 0 || nodes.is_hanging(free) ||
          opening[free] > *wetting_threshold)
        return;
      double volume = 0; // of the line of nodes through the two
      const unsigned int stride = dealii::Utilities::pow(degree + 1, d);
      for (unsigned int m = 0, first = k - k / stride % (degree + 1) * stride; m <= degree; ++m)
        volume += discretization.node_volumes[c * n + first + m * stride];
      const double share =
          std::max((*wetting_threshold - opening[free]) / (opening[wet] - opening[free]), 0.01);
      const double conductance =
          conductivity[discretization.point_index(c, k)] * volume / degree * (1 / share - 1) /
          discretization.node_positions[free].distance_square(discretization.node_positions[wet]);
      sums[0][free] += conductance;
      sums[1][free] += conductance * activity[wet];
    });
  }
  for (NodalVector &sum : sums)
    nodes.send_to_owners(sum, 1, dealii::VectorOperation::add);
  return sums;
}

template <int dim>
std::array<double, 2> Environment<dim>::peak_supplies(const StateAt &state_at,
                                                      const bool only_changing) const {
  std::array<double, 2> peaks{};
  for (std::size_t number = 0; number < patches.size(); ++number) {
    const Patch &patch = patches[number];
    std::vector<double> values(patch.entry->values.size());
    values[0] = peak_values[number];
    for (std::size_t k = 0; !only_changing && k < patch.values.size(); k += values.size())
      values[0] = std::max(values[0], patch.values[k]);
    if (values[0] == 0)
      continue;
    const bool holds = patch.condition->holds_activity();
    for (const auto node : patch.nodes) {
      const SurfaceState state = state_at(node);
      const double supply = holds
                                ? state.solubility * patch.condition->activity(values.data(), state)
                                : patch.condition->inflow(values.data(), state).value;
      if (std::isfinite(supply))
        peaks[holds ? 0 : 1] = std::max(peaks[holds ? 0 : 1], supply);
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, peaks.data(), 2, MPI_DOUBLE, MPI_MAX, discretization.communicator);
  return peaks;
}

template <int dim>
std::array<NodalVector, 2> Environment<dim>::shares_by_kind(const Place<dim> &place) const {
  std::vector<bool> others = held_faces;
  others.flip();
  return {shares_among(place, intersection(others, exposed_faces)),
          shares_among(place, held_faces)};
}

template <int dim>
NodalVector Environment<dim>::shares_among(const Place<dim> &place,
                                           const std::vector<bool> &faces) const {
  if (place.kind != Place<dim>::Kind::boundary || place.parts)
    return nodes_in(discretization, place);
  // A node where exposed boundaries meet is shared between them by its faces.
  constexpr double slight = 1e-20;
  const std::vector<bool> inside = faces_in(discretization, place);
  NodalVector counts(2 * is_held.size()), shares(is_held.size());
  for_each_face_node(discretization, exposed_faces, [&](const std::size_t f, const std::size_t i) {
    counts[2 * i + (inside[f] ? 0 : 1)] += faces[f] ? 1 : slight;
  });
  discretization.nodes().send_to_owners(counts, 2, dealii::VectorOperation::add);
  for (std::size_t i = 0; i < shares.size(); ++i)
    shares[i] = counts[2 * i] / std::max(counts[2 * i] + counts[2 * i + 1], slight);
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
