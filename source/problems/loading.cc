#include <embrittle/base/errors.h>

#include <embrittle/discretization/places.h>
#include <embrittle/problems/free_motion.h>
#include <embrittle/problems/loading.h>

namespace Embrittle {
using namespace dealii;

namespace {
std::vector<bool> intersection(std::vector<bool> a, const std::vector<bool> &b) {
  std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::logical_and<>());
  return a;
}
} // namespace

template <int dim>
void Loading<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_assignments("Loading/Displacement", "", "mm", {}, of_space_and_time,
                                 "Prescribed displacements, as in 'bottom y: 0; top y: 1e-9 * t'.");
  parameters.declare_assignments("Loading/Traction", "", "MPa", {}, of_space_and_time,
                                 "Forces per area on boundaries, as in 'top y: 500'.");
  parameters.declare_assignments("Loading/Pressure", "", "MPa", {}, of_space_and_time,
                                 "Pressures on boundaries, as in 'left: 20'. They act neither on "
                                 "broken material nor in cracks.");
  parameters.declare_assignments("Loading/Force", "", "N", {}, of_space_and_time,
                                 "Total forces, each spread evenly over a boundary or put on a "
                                 "point, as in 'top y: 1000'. Per mm of thickness in plane cases.");
  parameters.declare_assignments("Loading/Body force", "", "N/mm^3", {}, of_space_and_time,
                                 "Forces per volume, as in 'y: -7.7e-5; weld x: 1'.");
  parameters.declare_text(
      "Loading/Measure", "",
      "The place and direction of the reported force and mean displacement, as "
      "in 'top y'. If empty, those of the first Displacement, Traction or Force that is not zero.");
}

template <int dim>
Loading<dim>::Loading(const Parameters &parameters, const Discretization<dim> &discretization)
    : parameters(parameters), discretization(discretization), surface(discretization),
      supports(discretization, dim, read_supports()) {
  using Kind = typename Load::Kind;
  for (const auto &entry : read_directed("Loading/Traction")) {
    if (entry.place.kind != Place<dim>::Kind::boundary)
      parameters.fail("Loading/Traction", "'" + entry.place.name + "' has no surface area. Name " +
                                              "a boundary, or use Loading/Force.");
    loads.push_back({Kind::traction, entry});
  }
  for (const auto &entry : read_directed("Loading/Force")) {
    const auto same = [&](const Load &load) {
      return load.kind == Kind::force && load.entry.place.name == entry.place.name &&
             load.entry.component == entry.component;
    };
    loads.erase(std::remove_if(loads.begin(), loads.end(), same), loads.end());
    loads.push_back({Kind::force, entry});
  }
  for (const auto &entry : discretization.specimen.values_by_boundary("Loading/Pressure"))
    loads.push_back({Kind::pressure, entry});
  for (const auto &[key, value] : parameters.assignments("Loading/Body force")) {
    const auto [name, component] =
        discretization.specimen.split_direction("Loading/Body force", key);
    loads.push_back(
        {Kind::body_force,
         {discretization.specimen.region("Loading/Body force", name), value, component}});
  }
  read_measure();
}

template <int dim>
std::vector<PlacedValue<dim>> Loading<dim>::read_directed(const std::string &path) const {
  std::vector<PlacedValue<dim>> entries;
  for (const auto &[key, value] : parameters.assignments(path)) {
    const auto [name, component] = discretization.specimen.split_direction(path, key);
    entries.push_back({discretization.specimen.place(path, name), value, component});
  }
  return entries;
}

template <int dim>
std::vector<PlacedValue<dim>> Loading<dim>::read_supports() {
  std::vector<PlacedValue<dim>> entries;
  for (const auto &entry : read_directed("Loading/Displacement")) {
    const auto same = [&](const PlacedValue<dim> &pin) {
      return pin.place.name == entry.place.name && pin.component == entry.component;
    };
    pins.erase(std::remove_if(pins.begin(), pins.end(), same), pins.end());
    (entry.place.is_pin ? pins : entries).push_back(entry);
  }
  return entries;
}

template <int dim>
void Loading<dim>::read_measure() {
  const std::string path = "Loading/Measure";
  if (const std::string text = parameters.text(path); !text.empty()) {
    const auto [name, component] = discretization.specimen.split_direction(path, text);
    measure = {discretization.specimen.place(path, name), Expression(), component};
    return;
  }
  std::vector<PlacedValue<dim>> candidates = supports.entries;
  candidates.insert(candidates.end(), pins.begin(), pins.end());
  for (const Load &load : loads)
    if (load.kind == Load::Kind::traction || load.kind == Load::Kind::force)
      candidates.push_back(load.entry);
  for (const auto &candidate : candidates)
    if (!measure && !candidate.value.is_zero())
      measure = candidate;
}

template <int dim>
NodalVector Loading<dim>::in_component(const NodalVector &scalar,
                                       const unsigned int component) const {
  NodalVector vector(scalar.size() * dim);
  for (std::size_t i = 0; i < discretization.nodes().n_owned; ++i)
    vector[i * dim + component] = scalar[i];
  return vector;
}

template <int dim>
NodalVector Loading<dim>::mean_weights(const Place<dim> &place,
                                       const unsigned int component) const {
  NodalVector weights = in_component(place.kind == Place<dim>::Kind::boundary
                                         ? surface.node_areas(faces_in(discretization, place))
                                         : nodes_in(discretization, place),
                                     component);
  const double total = Utilities::MPI::sum(std::accumulate(weights.begin(), weights.end(), 0.0),
                                           discretization.communicator);
  for (double &weight : weights)
    weight /= total > 0 ? total : 1;
  return weights;
}

template <int dim>
void Loading<dim>::setup() {
  supports.setup();
  for (std::size_t node = 0; node < discretization.nodes().n_local; ++node)
    if (discretization.specimen.is_on_axis(discretization.node_positions[node])) {
      supports.is_fixed[node * dim] = 1;
      supports.entry_at[node * dim] = -1;
    }
  pin_weights.clear();
  for (const auto &pin : pins)
    pin_weights.push_back(mean_weights(pin.place, pin.component));
  setup_loads();
  if (measure)
    setup_measure();
}

template <int dim>
void Loading<dim>::setup_loads() {
  for (auto load = loads.begin(); load != loads.end(); ++load) {
    load->faces = faces_in(discretization, load->entry.place);
    if (load->kind == Load::Kind::force) {
      if (load->entry.place.kind == Place<dim>::Kind::boundary)
        load->extent = surface.area(load->faces);
      else
        load->nodes = mean_weights(load->entry.place, load->entry.component);
      continue;
    }
    std::vector<bool> others = load->faces;
    others.flip();
    for (auto earlier = loads.begin(); earlier != load; ++earlier)
      if (earlier->kind == load->kind && earlier->entry.component == load->entry.component)
        earlier->faces = intersection(earlier->faces, others);
  }
}

template <int dim>
void Loading<dim>::setup_measure() {
  const Place<dim> &place = measure->place;
  measured_faces = faces_in(discretization, place);
  measured_mean = mean_weights(place, measure->component);
  measured_nodes = in_component(nodes_in(discretization, place), measure->component);

  // A support that only touches the measured boundary at an edge does not act on it.
  NodalVector supported(discretization.nodes().n_local);
  for (const auto *entries : {&supports.entries, &std::as_const(pins)})
    for (const auto &entry : *entries) {
      if (entry.component != measure->component)
        continue;
      const NodalVector marks =
          place.kind == Place<dim>::Kind::boundary && entry.place.kind == place.kind
              ? nodes_on(discretization,
                         intersection(faces_in(discretization, entry.place), measured_faces))
              : nodes_in(discretization, entry.place);
      for (std::size_t i = 0; i < marks.size(); ++i)
        supported[i] = std::max(supported[i], marks[i] * measured_nodes[i * dim + entry.component]);
    }
  measured_reactions = in_component(supported, measure->component);
}

template <int dim>
void Loading<dim>::check() const {
  for (const auto &entry : supports.entries)
    require_not_empty(discretization, entry.place);
  for (const Load &load : loads)
    require_not_empty(discretization, load.entry.place);
  if (measure)
    require_not_empty(discretization, measure->place);
  if (const std::string freedom =
          describe_free_motion(discretization, supports.is_fixed, pin_weights);
      !freedom.empty())
    parameters.fail("Loading/Displacement", freedom + ". Hold it at a boundary or a point, as in " +
                                                "'bottom x: 0' or '(0, 0) x: 0'.");
}

template <int dim>
void Loading<dim>::add_surface_load(const Load &load, const std::vector<bool> &faces,
                                    NodalVector &force, const PointVector *degradation) const {
  const auto soundness = [&](const std::size_t face) {
    double share = 1;
    for (unsigned int q = 0; degradation != nullptr && q < discretization.per_cell; ++q)
      share = std::min(share, 100 * (*degradation)[discretization.point_index(
                                        discretization.boundary_faces[face].cell, q)]);
    return share;
  };
  for (unsigned int c = 0; c < dim; ++c) {
    if (load.kind != Load::Kind::pressure && c != load.entry.component)
      continue;
    const auto traction = [&](const std::size_t face, const FacePoint<dim> &point) {
      const double value = load.entry.value(point.position, time);
      if (load.kind == Load::Kind::pressure)
        return -value * point.normal[c] * soundness(face);
      return load.kind == Load::Kind::force ? value / load.extent : value;
    };
    surface.integrate(faces, traction, force, dim, c);
  }
}

template <int dim>
void Loading<dim>::add_body_forces() {
  for (unsigned int c = 0; c < dim; ++c) {
    auto values = everywhere(discretization, Expression(0));
    for (const Load &load : loads)
      if (load.kind == Load::Kind::body_force && load.entry.component == c)
        values.push_back(load.entry);
    if (values.size() == 1)
      continue;
    const PointVector density = values_at_points(discretization, values, time);
    discretization.integrate(&density, nullptr, external_force, dim, c);
  }
}

template <int dim>
void Loading<dim>::follow_damage(const PointVector &degradation) {
  const auto is_pressure = [](const Load &load) { return load.kind == Load::Kind::pressure; };
  if (std::none_of(loads.begin(), loads.end(), is_pressure))
    return;
  external_force = force_without_pressure;
  share_errors(discretization.communicator, [&] {
    for (const Load &load : loads)
      if (is_pressure(load))
        add_surface_load(load, load.faces, external_force, &degradation);
  });
  discretization.nodes().condense(external_force, dim);
  has_external_force = discretization.nodes().dot(external_force, external_force, dim) > 0;
  measure_loads(&degradation);
}

template <int dim>
void Loading<dim>::set_time(const double new_time) {
  time = new_time;
  const NodeSpace &nodes = discretization.nodes();
  prescribed = supports.values(time);
  external_force.assign(nodes.n_local * dim, 0);

  share_errors(nodes.communicator, [&] {
    pin_values.clear();
    for (const auto &pin : pins)
      pin_values.push_back(pin.value.at_time(time));
    for (const Load &load : loads) {
      if (load.kind != Load::Kind::pressure)
        add_surface_load(load, load.faces, external_force);
      for (std::size_t i = 0; i < load.nodes.size(); ++i)
        if (load.nodes[i] != 0)
          external_force[i] +=
              load.nodes[i] * load.entry.value(discretization.node_positions[i / dim], time);
    }
  });
  add_body_forces();
  nodes.condense(external_force, dim);
  force_without_pressure = external_force;
  has_external_force = nodes.dot(external_force, external_force, dim) > 0;

  measure_loads(nullptr);
}

template <int dim>
void Loading<dim>::measure_loads(const PointVector *degradation) {
  if (!measure)
    return;
  NodalVector force(external_force.size());
  for (const Load &load : loads) {
    add_surface_load(load, intersection(load.faces, measured_faces), force, degradation);
    for (std::size_t i = 0; i < load.nodes.size(); ++i)
      if (load.nodes[i] * measured_nodes[i] != 0)
        force[i] += load.nodes[i] * load.entry.value(discretization.node_positions[i / dim], time);
  }
  double sum = 0;
  for (std::size_t i = measure->component; i < force.size(); i += dim)
    sum += force[i];
  measured_load = Utilities::MPI::sum(sum, discretization.communicator);
}

template <int dim>
void Loading<dim>::impose(NodalVector &displacement) const {
  const NodeSpace &nodes = discretization.nodes();
  NodalVector current(displacement.size());
  for (std::size_t i = 0; i < current.size(); ++i)
    current[i] = supports.is_fixed[i] != 0 ? displacement[i] : 0;
  double overlap = nodes.dot(current, prescribed, dim);
  double norm = nodes.dot(current, current, dim);
  std::vector<double> pin_means;
  for (std::size_t j = 0; j < pins.size(); ++j) {
    pin_means.push_back(nodes.dot(pin_weights[j], displacement, dim));
    overlap += pin_means[j] * pin_values[j];
    norm += pin_means[j] * pin_means[j];
  }
  const double factor = norm > 0 ? std::clamp(overlap / norm, 0.0, 100.0) : 1;

  for (std::size_t i = 0; i < displacement.size(); ++i)
    displacement[i] = supports.is_fixed[i] != 0 ? prescribed[i] : factor * displacement[i];
  for (std::size_t j = 0; j < pins.size(); ++j)
    for (std::size_t i = 0; i < displacement.size(); ++i)
      if (pin_weights[j][i] != 0)
        displacement[i] += pin_values[j] - factor * pin_means[j];
  nodes.complete(displacement, dim);
}

template <int dim>
double Loading<dim>::measured_force(const NodalVector &residual) const {
  return measure ? measured_load - discretization.nodes().dot(measured_reactions, residual, dim)
                 : 0;
}

template <int dim>
double Loading<dim>::measured_displacement(const NodalVector &displacement) const {
  return measure ? discretization.nodes().dot(measured_mean, displacement, dim) : 0;
}

template class Loading<2>;
template class Loading<3>;
} // namespace Embrittle
