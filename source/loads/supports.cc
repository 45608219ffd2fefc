#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>
#include <embrittle/loads/supports.h>

#include "base/rigid_body.h"
#include "discretization/local_formulas.h"
#include "tip_field.h"

namespace Embrittle {
namespace {
/// A motion is free if its values at the supports are a combination of those of earlier motions.
template <int dim>
std::vector<std::string> free_motions(const Discretization<dim> &discretization,
                                      const std::vector<bool> &has_node, const Mask &is_fixed,
                                      const std::vector<NodalVector> &fixed_means) {
  const Specimen<dim> &specimen = discretization.specimen;
  const NodeSpace &nodes = discretization.nodes();
  const bool is_first_rank = dealii::Utilities::MPI::this_mpi_process(nodes.communicator) == 0;
  const auto dot = [&](const std::vector<double> &a, const std::vector<double> &b) {
    return dealii::Utilities::MPI::sum(std::inner_product(a.begin(), a.end(), b.begin(), 0.0),
                                       nodes.communicator);
  };
  std::vector<std::vector<double>> held;
  std::vector<std::string> names;
  for (unsigned int mode = 0; mode < n_rigid_body_modes<dim>; ++mode) {
    if (specimen.kinematics == Kinematics::axisymmetric && mode != 1)
      continue;
    NodalVector motion(nodes.n_local * dim);
    std::vector<double> resisted;
    for (std::size_t i = 0; i < motion.size(); ++i)
      if (has_node[i / dim]) {
        const auto arm = discretization.node_positions[i / dim] - specimen.bounds.center();
        motion[i] = rigid_body_motion(mode, arm / specimen.longest_extent())[i % dim];
        if (is_fixed[i] != 0)
          resisted.push_back(motion[i]);
      }
    for (const NodalVector &weights : fixed_means)
      resisted.push_back(nodes.dot(weights, motion, dim) * (is_first_rank ? 1 : 0));
    for (const auto &earlier : held) {
      const double share = dot(resisted, earlier) / dot(earlier, earlier);
      for (std::size_t i = 0; i < resisted.size(); ++i)
        resisted[i] -= share * earlier[i];
    }
    if (dot(resisted, resisted) > 1e-14)
      held.push_back(resisted);
    else
      names.push_back(mode < dim ? std::string("move along ") + "xyz"[mode]
                                 : std::string("turn about ") + "zxy"[mode - dim]);
  }
  return names;
}

/// Says which rigid motions the supports leave free, as in "the body is free to move along x".
/// Empty if there are none. Collective.
template <int dim>
std::string describe_free_motion(const Discretization<dim> &discretization, const Mask &is_fixed,
                                 const std::vector<NodalVector> &fixed_means) {
  const std::vector<unsigned int> piece_of = discretization.specimen.pieces();
  const unsigned int n_pieces = *std::max_element(piece_of.begin(), piece_of.end()) + 1;
  for (unsigned int piece = 0; piece < n_pieces; ++piece) {
    std::vector<bool> has_node(discretization.nodes().n_local);
    for (std::size_t c = 0; c < discretization.n_cells(); ++c)
      if (piece_of[discretization.cells[c]->id().get_coarse_cell_id()] == piece)
        for (unsigned int k = 0; k < discretization.per_cell; ++k)
          has_node[discretization.nodes().of_cell(c)[k]] = true;
    const auto motions = free_motions(discretization, has_node, is_fixed, fixed_means);
    if (motions.empty())
      continue;
    std::ostringstream body;
    if (n_pieces == 1)
      body << "the body";
    else
      body << "the mesh has " << n_pieces << " pieces that share no face, and the one at ("
           << std::next(discretization.specimen.mesh.begin(0),
                        std::find(piece_of.begin(), piece_of.end(), piece) - piece_of.begin())
                  ->center()
           << ")";
    return body.str() + " is free to " + join(motions, " and to ");
  }
  return "";
}
} // namespace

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
