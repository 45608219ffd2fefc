#include <embrittle/base/errors.h>
#include <embrittle/discretization/places.h>
#include <embrittle/loads/applied_forces.h>
#include <embrittle/materials/crack_model.h>

#include "crack_fluid.h"
#include "discretization/cell_loops.h"
#include "discretization/local_formulas.h"
#include "follower_stiffness.h"
#include "holding_forces.h"
#include "materials/sharp_cracks.h"

namespace Embrittle {

template <int dim>
void AppliedForces<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_assignments("Loading/Traction", "", "MPa", {}, of_space_and_time,
                                 "Forces per area on boundaries, as in 'top y: 500'.");
  parameters.declare_assignments("Loading/Pressure", "", "MPa", {}, of_space_and_time,
                                 "Pressures on boundaries, as in 'left: 20'.");
  parameters.declare_choice("Loading/Crack faces", {"pressurised", "free"},
                            "'pressurised' lets a Pressure into each slit and crack that opens to "
                            "its boundary, unless that has an entry of its own. With 'free', it "
                            "acts on its place alone, and on no broken material.");
  parameters.declare_assignments("Loading/Force", "", "N", {}, of_space_and_time,
                                 "Total forces, each spread evenly over a boundary or put on a "
                                 "point, as in 'top y: 1000'. Per mm in a plane case with no "
                                 "Geometry/Thickness.");
  parameters.declare_assignments("Loading/Body force", "", "N/mm^3", {}, of_space_and_time,
                                 "Forces per volume, as in 'y: -7.7e-5; weld x: 1'.");
  for (const std::string name : {"Traction", "Pressure", "Force", "Body force"})
    parameters.allow_field("Loading/" + name, local_temperature);
}

template <int dim>
AppliedForces<dim>::AppliedForces(const Parameters &parameters,
                                  const Discretization<dim> &discretization)
    : discretization(discretization), surface(discretization) {
  using Kind = typename Load::Kind;
  const Specimen<dim> &specimen = discretization.specimen;
  for (const auto &entry : specimen.values_by_direction("Loading/Traction")) {
    specimen.require_boundary(entry.place, "Name a boundary, or use Loading/Force.");
    loads.push_back({Kind::traction, entry});
  }
  for (const auto &entry : specimen.values_by_direction("Loading/Force")) {
    const auto same = [&](const Load &load) {
      return load.kind == Kind::force && load.entry.place.name == entry.place.name &&
             load.entry.component == entry.component;
    };
    loads.erase(std::remove_if(loads.begin(), loads.end(), same), loads.end());
    loads.push_back({Kind::force, entry});
    loads.back().ratio = specimen.images_along(entry.component);
    if (entry.place.kind == Place<dim>::Kind::boundary && entry.place.parts)
      parameters.warn("Loading/Force",
                      "'" + entry.place.name +
                          "' has nodes that are on no face of the surface, so the force acts on "
                          "all its nodes in equal shares, and not on its area.");
  }
  read_pressures(parameters);
  for (const auto &[key, value] : parameters.assignments("Loading/Body force")) {
    const auto [name, component] = specimen.split_direction("Loading/Body force", key);
    loads.push_back(
        {Kind::body_force, {specimen.region("Loading/Body force", name), value, component}});
  }
}

template <int dim>
void AppliedForces<dim>::read_pressures(const Parameters &parameters) {
  const Specimen<dim> &specimen = discretization.specimen;
  const std::string path = "Loading/Pressure", choice = "Loading/Crack faces";
  const auto entries = specimen.values_by_boundary(path);
  for (const auto &entry : entries)
    loads.push_back({Load::Kind::pressure, entry});
  for (const Fixture::Cap &cap : specimen.geometry().fixture().caps) {
    const auto presses = [&](const auto &entry) { return entry.place.name == cap.pressed; };
    if (const auto last = std::find_if(entries.rbegin(), entries.rend(), presses);
        last != entries.rend()) {
      loads.push_back({Load::Kind::cap, {specimen.place(path, cap.pulled), last->value}});
      loads.back().ratio = -cap.ratio;
      loads.back().radius = cap.radius;
    }
  }
  fills_slits = !entries.empty() && parameters.choice(choice) == "pressurised";
  if (!fills_slits || !(can_break(parameters) || has_sharp_cracks(parameters)))
    return;
  fluid = std::make_shared<CrackFluid<dim>>(discretization);
  loads.push_back({Load::Kind::fluid, {specimen.place(path, "all"), Expression()}});
}

template <int dim>
std::vector<PlacedValue<dim>> AppliedForces<dim>::directed_entries() const {
  std::vector<PlacedValue<dim>> entries;
  for (const Load &load : loads)
    if (load.kind == Load::Kind::traction || load.kind == Load::Kind::force)
      entries.push_back(load.entry);
  return entries;
}

template <int dim>
void AppliedForces<dim>::read_fields() {
  local = std::make_shared<LocalFormulas<dim>>(discretization, Layout::nodes);
  for (const Load &load : loads)
    local->prepare(load.entry.value);
}

template <int dim>
void AppliedForces<dim>::setup() {
  read_fields();
  soundness.assign(discretization.boundary_faces.size(), 1);
  for (auto load = loads.begin(); load != loads.end(); ++load) {
    load->faces = faces_in(discretization, load->entry.place);
    if (load->kind == Load::Kind::force) {
      // Only equal shares reach the nodes of a set that are on none of its faces.
      if (load->entry.place.kind == Place<dim>::Kind::boundary && !load->entry.place.parts) {
        load->area = surface.area(load->faces);
      } else {
        load->shares = surface.mean_weights(load->entry.place, load->entry.component);
        load->faces.assign(load->faces.size(), false);
      }
      continue;
    }
    std::vector<bool> others = load->faces;
    others.flip();
    for (auto earlier = loads.begin(); earlier != load; ++earlier)
      if (earlier->kind == load->kind && load->kind != Load::Kind::cap &&
          earlier->entry.component == load->entry.component)
        earlier->faces = intersection(earlier->faces, others);
  }
  if (fills_slits)
    fill_slits();
  if (!fluid)
    return;
  pressure_labels.assign(discretization.nodes().n_local, 0);
  for (std::size_t number = 0; number < loads.size(); ++number)
    if (loads[number].kind == Load::Kind::pressure && !loads[number].entry.value.is_zero()) {
      const NodalVector marks = nodes_on(discretization, loads[number].faces);
      for (std::size_t i = 0; i < marks.size(); ++i)
        pressure_labels[i] = std::max(pressure_labels[i], marks[i] * (number + 1));
    }
  fluid->drain();
}

template <int dim>
void AppliedForces<dim>::fill_slits() {
  std::vector<std::vector<bool>> faces;
  for (const Load &load : loads)
    if (load.kind == Load::Kind::pressure)
      faces.push_back(load.faces);
  slits = std::make_shared<Slits<dim>>(discretization);
  slits->extend(faces);
  auto extended = faces.begin();
  for (Load &load : loads)
    if (load.kind == Load::Kind::pressure)
      load.faces = *extended++;
}

template <int dim>
double AppliedForces<dim>::mean_pressure(const std::vector<bool> &faces,
                                         const double at_time) const {
  std::vector<PlacedValue<dim>> pressures;
  std::vector<std::vector<bool>> pressed;
  for (const Load &load : loads)
    if (load.kind == Load::Kind::pressure) {
      pressures.push_back(load.entry);
      pressed.push_back(intersection(load.faces, faces));
    }
  if (pressures.empty())
    return 0;
  const NodalVector load = load_on_faces(discretization, surface, pressures, pressed, at_time);
  return dealii::Utilities::MPI::sum(std::accumulate(load.begin(), load.end(), 0.0),
                                     discretization.communicator) /
         surface.area(faces);
}

template <int dim>
void AppliedForces<dim>::check() const {
  for (const Load &load : loads)
    require_not_empty(discretization, load.entry.place);
}

template <int dim>
double AppliedForces<dim>::pressure(const Load &load, const std::size_t face,
                                    const FacePoint<dim> &point) const {
  if (load.kind == Load::Kind::fluid)
    return fluid->pressure_at(face) * fluid->share_at(face, point);
  return load_factor * load.ratio * local->on_face(load.entry.value, face, point, time) *
         (fluid ? 1 - fluid->share_at(face, point) : soundness[face]);
}

template <int dim>
dealii::Tensor<1, dim> AppliedForces<dim>::loaded_area(const Load &load, const std::size_t face,
                                                       const FacePoint<dim> &point) const {
  if (!discretization.deformation || (load.kind == Load::Kind::cap && load.radius == 0))
    return point.normal;
  auto here = discretization.deformation->on_face(face, point);
  if (load.kind == Load::Kind::fluid) // as in its stress, which this must balance
    here.thickness = 1;
  if (load.kind != Load::Kind::cap)
    return here.area(point.normal);
  // The wall keeps its volume, so each of its rings encloses as much more as the bore does.
  double before = point.position[0], after = before * here.hoop;
  if constexpr (dim == 3) {
    const auto around = dealii::cross_product_3d(point.normal, point.position);
    before = around.norm();
    after = (here.gradient * around).norm();
  }
  return (1 + (after * after - before * before) / (load.radius * load.radius)) * point.normal;
}

template <int dim>
double AppliedForces<dim>::traction(const Load &load, const unsigned int component,
                                    const std::size_t face, const FacePoint<dim> &point) const {
  if (load.is_normal()) {
    const double value = pressure(load, face, point);
    return value != 0 ? -value * loaded_area(load, face, point)[component] : 0;
  }
  const double value =
      load_factor * load.ratio * local->on_face(load.entry.value, face, point, time);
  return load.kind == Load::Kind::force ? value / load.area : value;
}

template <int dim>
void AppliedForces<dim>::add_on_faces(const Load &load, const std::vector<bool> &faces,
                                      NodalVector &force) const {
  for (unsigned int c = 0; c < dim; ++c)
    if (load.is_normal() || c == load.entry.component)
      surface.integrate(
          faces,
          [&](const std::size_t f, const FacePoint<dim> &point) {
            return traction(load, c, f, point);
          },
          force, dim, c);
}

template <int dim>
void AppliedForces<dim>::add_at_points(const Load &load, NodalVector &force) const {
  for (std::size_t i = 0; i < load.shares.size(); ++i)
    if (load.shares[i] != 0)
      force[i] +=
          load_factor * load.ratio * load.shares[i] * (*local)(load.entry.value, i / dim, time);
}

template <int dim>
PointVector AppliedForces<dim>::body_force(const unsigned int component) const {
  std::vector<PlacedValue<dim>> values;
  for (const Load &load : loads)
    if (load.kind == Load::Kind::body_force && load.entry.component == component)
      values.push_back(load.entry);
  if (values.empty())
    return {};
  PointVector density = values_at_points(discretization, or_else(discretization, 0, values), time);
  for (double &value : density)
    value *= load_factor;
  return density;
}

template <int dim>
void AppliedForces<dim>::condense() {
  discretization.nodes().condense(at_nodes, dim);
  is_zero = discretization.nodes().dot(at_nodes, at_nodes, dim) == 0;
}

template <int dim>
void AppliedForces<dim>::set_time(const double new_time) {
  time = new_time;
  read_fields();
  at_nodes.assign(discretization.nodes().n_local * dim, 0);
  share_errors(discretization.communicator, [&] {
    for (const Load &load : loads)
      if (!load.is_normal()) {
        add_on_faces(load, load.faces, at_nodes);
        add_at_points(load, at_nodes);
      }
  });
  for (unsigned int c = 0; c < dim; ++c)
    if (const PointVector density = body_force(c); !density.empty())
      discretization.integrate(&density, nullptr, at_nodes, dim, c);
  condense();
  without_pressure = at_nodes;
}

template <int dim>
void AppliedForces<dim>::flood_cracks() {
  fluid->flood(*slits, pressure_labels, [&](const std::size_t number, const std::size_t cell) {
    const std::size_t node = discretization.node_index(cell, discretization.per_cell / 2);
    return load_factor * (*local)(loads[number].entry.value, node, time);
  });
}

template <int dim>
bool AppliedForces<dim>::has_pressure() const {
  return std::any_of(loads.begin(), loads.end(), [](const Load &load) { return load.is_normal(); });
}

template <int dim>
void AppliedForces<dim>::add_pressures() {
  at_nodes = without_pressure;
  if (fluid)
    fluid->push(at_nodes);
  share_errors(discretization.communicator, [&] {
    for (const Load &load : loads)
      if (load.is_normal())
        add_on_faces(load, load.faces, at_nodes);
  });
  condense();
  if (!holding)
    return;
  std::transform(at_nodes.begin(), at_nodes.end(), holding->acting.begin(), at_nodes.begin(),
                 std::plus<>());
  is_zero = is_zero && !holding->is_a_load();
}

template <int dim>
void AppliedForces<dim>::follow_damage(const PointVector &degradation) {
  if (!has_pressure() && !holding)
    return;
  for (std::size_t face = 0; face < soundness.size(); ++face) {
    const std::size_t cell = discretization.boundary_faces[face].cell;
    soundness[face] = Damage::borne_share(least_in_cell(discretization, degradation, cell));
  }
  if (fluid)
    flood_cracks();
  if (holding)
    holding->follow_damage(degradation);
  add_pressures();
}

template <int dim>
void AppliedForces<dim>::follow_surface() {
  if (follow_the_surface())
    add_pressures();
}

/// The fluid in a crack is left out, as its surface and its volume cancel but for a trace.
template <int dim>
void AppliedForces<dim>::linearise(FollowerStiffness<dim> &stiffness) const {
  stiffness.clear();
  NodalVector unused(discretization.nodes().n_local);
  share_errors(discretization.communicator, [&] {
    for (const Load &load : loads) {
      const auto add = [&](const std::size_t face, const FacePoint<dim> &point) {
        stiffness.add(face, point, pressure(load, face, point));
        return 0.0;
      };
      if (load.kind == Load::Kind::pressure)
        surface.integrate(load.faces, add, unused, 1, 0);
    }
  });
}

template <int dim>
double AppliedForces<dim>::total_on(const std::vector<bool> &faces, const NodalVector &nodes,
                                    const unsigned int component) const {
  NodalVector on_faces(nodes.size() * dim), at_points(on_faces.size());
  share_errors(discretization.communicator, [&] {
    for (const Load &load : loads) {
      add_on_faces(load, intersection(load.faces, faces), on_faces);
      add_at_points(load, at_points);
    }
  });
  double sum = 0;
  for (std::size_t i = 0; i < nodes.size(); ++i)
    sum += on_faces[i * dim + component] + nodes[i] * at_points[i * dim + component];
  return dealii::Utilities::MPI::sum(sum, discretization.communicator);
}

template <int dim>
NodalVector AppliedForces<dim>::work_on_slope(const NodalVector &displacement,
                                              const unsigned int axis) const {
  NodalVector at_points(displacement.size()), work(displacement.size() / dim);
  for (const Load &load : loads)
    add_at_points(load, at_points);
  for (std::size_t i = 0; holding && i < holding->acting.size(); ++i)
    at_points[i] += holding->acting[i];
  for (unsigned int c = 0; c < dim; ++c) {
    typename Discretization<dim>::Gradient slope;
    discretization.evaluate(displacement, dim, c, nullptr, &slope);
    const NodalVector nodal_slope = discretization.recover_at_nodes(slope[axis]);
    for (std::size_t i = 0; i < work.size(); ++i)
      work[i] += at_points[i * dim + c] * nodal_slope[i];

    if (PointVector density = body_force(c); !density.empty()) {
      std::transform(density.begin(), density.end(), slope[axis].begin(), density.begin(),
                     std::multiplies<>());
      discretization.integrate(&density, nullptr, work, 1, 0);
    }

    for (const Load &load : loads) {
      const auto power = [&](const std::size_t face, const FacePoint<dim> &point) {
        const unsigned int *nodes =
            discretization.nodes().of_cell(discretization.boundary_faces[face].cell);
        dealii::Tensor<1, dim> gradient;
        for (unsigned int k = 0; k < discretization.per_cell; ++k)
          gradient += displacement[nodes[k] * dim + c] * (*point.unit_gradients)[k];
        return traction(load, c, face, point) * (gradient * point.inverse_jacobian)[axis];
      };
      if (load.is_normal() || c == load.entry.component)
        surface.integrate(load.faces, power, work, 1, 0);
    }
  }
  if (fluid)
    fluid->add_work_on_slope(displacement, axis, work);
  return work;
}

template <int dim>
double AppliedForces<dim>::fluid_pressure(const std::size_t cell) const {
  return fluid ? fluid->pressure_in(cell) : 0;
}

template class AppliedForces<2>;
template class AppliedForces<3>;

} // namespace Embrittle
