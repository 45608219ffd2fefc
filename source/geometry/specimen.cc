#include <embrittle/geometry/specimen.h>

#include "drawn_cracks.h"
#include "input/encoding.h"
#include "input/quotes.h"
#include "slit_faces.h"
#include "symmetry_plane.h"
#include "varying_input.h"

#include <boost/algorithm/string/predicate.hpp>

namespace Embrittle {
using namespace dealii;

namespace {
const std::string symmetry_path = "Geometry/Symmetry planes";

Kinematics read_kinematics(const Parameters &parameters) {
  const std::map<std::string, Kinematics> kinds = {{"plane strain", Kinematics::plane_strain},
                                                   {"plane stress", Kinematics::plane_stress},
                                                   {"axisymmetric", Kinematics::axisymmetric},
                                                   {"3d", Kinematics::three_dimensional}};
  return kinds.at(parameters.choice("Dimension"));
}

Expression read_condition(const Parameters &parameters, const std::string &path) {
  return parameters.text(path).empty() ? Expression(0) : parameters.formula(path);
}
} // namespace

template <int dim>
void Specimen<dim>::declare_parameters(Parameters &parameters) {
  parameters.declare_choice("Dimension", {"plane strain", "plane stress", "axisymmetric", "3d"},
                            "Axisymmetric cases have the radius along x and the axis along y, and "
                            "hold the axis by themselves.");
  Registry<Geometry<dim>>::declare_choice(parameters, "Geometry/Model", "box", "The specimen.");
  parameters.declare_choice("Geometry/Crack tip", {"sharp", "slit"},
                            "'sharp' makes each slit a crack, which starts to grow at Gc: the "
                            "phase field is 1 on its last stretch. A bare 'slit', as in the "
                            "paper, needs some 10 to 30% more load.");
  parameters.declare_number(
      "Geometry/Thickness", "", "mm", Range::positive(),
      "The extent along z. Without it, forces and integrals of a plane case are for each mm. In 3d "
      "it replaces that of a box or a cracked plate, and a compact tension specimen or a bend bar "
      "is half as thick as wide without it.");
  parameters.declare_text(
      symmetry_path, "",
      "Boundaries in which the part and its loads mirror the mesh, separated by "
      "';'. They are held and sealed. Forces and integrals, both given and "
      "reported, are then those of the whole part.");
  parameters.declare_assignments("Geometry/Named boundaries", "", "", {}, of_space,
                                 "Further boundaries, as in 'top: y > 0.999; ...'.");
  parameters.declare_assignments("Geometry/Named regions", "", "", {}, of_space,
                                 "Further regions, as in 'weld: abs(x) < 2; ...'.");
  parameters.declare_formula(
      "Fracture/Initial damage", "", "", {}, of_space,
      "A logical condition. Where it holds the phase field is held at 1. Lists of "
      "places know this part as 'defects'.");
  DrawnCracks<dim>::declare_parameters(parameters);
  parameters.declare_formula("Fracture/Unbreakable", "", "", {}, of_space,
                             "A logical condition. Where it holds nothing drives a crack.");
}

template <int dim>
Specimen<dim>::Specimen(const Parameters &parameters, MPI_Comm communicator,
                        const double crack_cell_size)
    : communicator(communicator), kinematics(read_kinematics(parameters)), mesh(communicator),
      parameters(parameters),
      model(Registry<Geometry<dim>>::create(parameters.choice("Geometry/Model"), parameters)),
      inputs(std::make_shared<VaryingInputs<dim>>(*this)) {
  add_named(model->create_mesh(mesh, crack_cell_size));
  add_named_by_condition("Geometry/Named boundaries", Place<dim>::Kind::boundary);
  add_named_by_condition("Geometry/Named regions", Place<dim>::Kind::region);
  bounds = BoundingBox<dim>(mesh.get_vertices());
  if (kinematics == Kinematics::axisymmetric && bounds.lower_bound(0) < -1e-9 * longest_extent())
    parameters.fail("Dimension", "x is the radius, but the mesh reaches x = " +
                                     format_number(bounds.lower_bound(0)) + ". Move it to x >= 0.");
  if (is_per_thickness()) {
    has_thickness = parameters.number_if_set("Geometry/Thickness").has_value();
    thickness = parameters.number_if_set("Geometry/Thickness").value_or(1);
  }
  for (const std::string &name : model->fixture().symmetry_planes)
    add_symmetry_plane(name);
  for (const std::string &name : parameters.list(symmetry_path))
    add_symmetry_plane(name);

  find_slits(std::isfinite(crack_cell_size));
  if (std::isinf(crack_cell_size))
    return;
  unbreakable = read_condition(parameters, "Fracture/Unbreakable");
  read_defects();
}

template <int dim>
void Specimen<dim>::read_defects() {
  const Expression damage = read_condition(parameters, "Fracture/Initial damage");
  const auto cracks = std::make_shared<DrawnCracks<dim>>(parameters, *this);
  if (damage.is_zero() && cracks->entries.empty())
    return;
  defects.emplace();
  defects->kind = Place<dim>::Kind::defects;
  defects->name = "defects";
  defects->parameter = damage.is_zero() ? cracks->path : "Fracture/Initial damage";
  defects->condition = damage;
  defects->cracks = cracks;
}

template <int dim>
void Specimen<dim>::find_slits(const bool can_break) {
  const std::string path = "Geometry/Crack tip";
  const auto tips = std::make_shared<SlitTips<dim>>(*this);
  if (tips->is_empty())
    return;
  slits = std::make_shared<SlitFaces<dim>>(*this, *tips);
  if (!can_break)
    return;
  has_sharp_tips = parameters.choice(path) == "sharp";
  slit_ends.emplace();
  slit_ends->name = "the ends of the slits";
  slit_ends->parameter = path;
  slit_ends->tips = tips;
  // Further back, a phase field no longer bears on the tip.
  for (const Assignment &length : parameters.assignments("Material/Length scale"))
    slit_ends->stretch = std::max(slit_ends->stretch, 2 * length.value.at_time(0));
}

template <int dim>
void Specimen<dim>::add_named(const MeshNames<dim> &names) {
  const auto add = [&](const typename Place<dim>::Kind kind,
                       const std::string &name) -> Place<dim> & {
    Place<dim> &added = named_places.emplace_back();
    added.kind = kind;
    added.name = name;
    added.is_pin = names.pins.count(name) > 0;
    if (const auto parts = names.parts.find(name);
        parts != names.parts.end() && kind != Place<dim>::Kind::region) {
      added.parts = std::make_shared<CoarseParts<dim>>(parts->second);
      added.points = names.points.at(name);
    }
    return added;
  };
  for (const auto &[name, ids] : names.boundaries)
    add(Place<dim>::Kind::boundary, name).ids = {ids.begin(), ids.end()};
  for (const auto &[name, points] : names.points)
    if (names.parts.count(name) == 0 || names.boundaries.count(name) == 0)
      add(Place<dim>::Kind::points, name).points = points;
  caveats = names.caveats;
  for (const auto &[name, ids] : names.regions)
    add(Place<dim>::Kind::region, name).ids = {ids.begin(), ids.end()};
}

template <int dim>
void Specimen<dim>::add_named_by_condition(const std::string &path,
                                           const typename Place<dim>::Kind kind) {
  for (const auto &[name, condition] : parameters.assignments(path)) {
    if (name.empty())
      parameters.fail(path, "an entry has no name. Write 'name: condition'.");
    named_places.push_back({kind, name, path, false, false, {}, condition, {}});
  }
}

template <int dim>
std::optional<Place<dim>> Specimen<dim>::find(const std::string &name, const bool is_region) const {
  const std::vector<std::function<bool(const std::string &)>> tests = {
      [&](const std::string &known) { return known == name; },
      [&](const std::string &known) { return plain_punctuation(known) == unquoted(name); },
      [&](const std::string &known) { return boost::iequals(known, unquoted(name)); },
      [&](const std::string &known) {
        return comparable(plain_punctuation(known)) == comparable(unquoted(name));
      }};
  for (const auto &matches : tests)
    for (auto place = named_places.rbegin(); place != named_places.rend(); ++place)
      if ((place->kind == Place<dim>::Kind::region) == is_region && matches(place->name))
        return *place;
  if (comparable(name) != "all")
    return std::nullopt;
  const auto kind = is_region ? Place<dim>::Kind::region : Place<dim>::Kind::boundary;
  return Place<dim>{kind, "all", "", true, false, {}, {}, {}};
}

template <int dim>
Point<dim> Specimen<dim>::point(const std::string &path, const std::string &text) const {
  const bool is_enclosed = text.size() > 2 && text.front() == '(' && text.back() == ')';
  const auto coordinates = split(is_enclosed ? text.substr(1, text.size() - 2) : "", ',');
  if (coordinates.size() != dim)
    parameters.fail(path, "'" + text + "' is not a point of this case. Write " +
                              (dim == 2 ? "(x, y)" : "(x, y, z)") + ", with decimal points.");
  Point<dim> result;
  for (unsigned int d = 0; d < dim; ++d)
    result[d] = parameters.parse(path, coordinates[d], "mm").at_time(0);
  return result;
}

template <int dim>
Place<dim> Specimen<dim>::used_by(const std::string &path, Place<dim> place) const {
  place.parameter = path;
  if (const auto caveat = caveats.find(place.name);
      caveat != caveats.end() && !place.condition && parameters.is_declared(path))
    parameters.warn(path, "'" + place.name + "' " + caveat->second);
  const auto is_same = [&](const Place<dim> &known) {
    return known.kind == place.kind && known.name == place.name;
  };
  if (place.condition && place.kind != Place<dim>::Kind::defects && !path.empty() &&
      std::none_of(feature_places.begin(), feature_places.end(), is_same))
    feature_places.push_back(place);
  return place;
}

template <int dim>
void Specimen<dim>::fail_to_find(const std::string &path, const std::string &kind,
                                 const std::string &name,
                                 const std::vector<std::string> &choices) const {
  const std::string start = "there is no " + kind + " '" + name + "'.";
  for (const auto &[known, caveat] : caveats)
    if (comparable(known) == comparable(name))
      parameters.fail(path, start + " In the mesh file it " + caveat);
  parameters.fail(path, start + suggest(name, choices));
}

template <int dim>
void Specimen<dim>::require_boundary(const Place<dim> &place, const std::string &cure) const {
  if (place.kind != Place<dim>::Kind::boundary)
    parameters.fail(place.parameter, "'" + place.name + "' has no surface area. " + cure);
  if (place.parts)
    parameters.warn(place.parameter, "this acts only where '" + place.name + "' covers faces of " +
                                         "the surface, and not on its other nodes.");
}

template <int dim>
Place<dim> Specimen<dim>::place(const std::string &path, const std::string &name) const {
  if (name.empty())
    parameters.fail(path, "an entry names no place. Put one in front, as in 'top: 1'.");
  auto found = find(name, false);
  if (name.front() == '(' && !found)
    return feature_places.emplace_back(Place<dim>{
        Place<dim>::Kind::points, name, path, false, false, {}, {}, {point(path, name)}});

  if (!found)
    found = comparable(name) == "defects" && defects ? defects : find(name, true);
  if (!found) {
    std::vector<std::string> choices = boundary_names();
    choices.emplace_back("all");
    if (defects)
      choices.emplace_back("defects");
    fail_to_find(path, "boundary", name, choices);
  }
  return used_by(path, *found);
}

template <int dim>
Place<dim> Specimen<dim>::region(const std::string &path, const std::string &name) const {
  auto found = find(name.empty() ? "all" : name, true);
  if (!found)
    fail_to_find(path, "region", name, region_names());
  return used_by(path, *found);
}

template <int dim>
std::pair<std::string, unsigned int> Specimen<dim>::split_direction(const std::string &path,
                                                                    const std::string &text) const {
  const std::size_t start = text.find_last_of(" )") + 1; // 0 if there is no place
  const std::string direction = comparable(text.substr(start));
  const auto component = std::string("xyz").substr(0, dim).find(direction);
  if (direction.size() != 1 || component == std::string::npos)
    parameters.fail(path, "'" + text + "' does not end in a direction. Write the place, then " +
                              (dim == 2 ? "x or y" : "x, y or z") + ", as in 'top y'.");
  return {trim(text.substr(0, start)), component};
}

template <int dim>
std::vector<PlacedValue<dim>> Specimen<dim>::values_by_place(const std::string &path) const {
  std::vector<PlacedValue<dim>> values;
  for (const auto &[name, value] : parameters.assignments(path))
    values.push_back({place(path, name), value});
  for (const auto &entry : values)
    inputs->on_boundary(entry.place, entry.value);
  return values;
}

template <int dim>
std::vector<PlacedValue<dim>> Specimen<dim>::values_by_boundary(const std::string &path) const {
  std::vector<PlacedValue<dim>> values;
  for (const auto &[name, value] : parameters.assignments(path))
    values.push_back(value_on_boundary(path, name, value));
  return values;
}

template <int dim>
PlacedValue<dim> Specimen<dim>::value_on_boundary(const std::string &path, const std::string &name,
                                                  const Expression &value) const {
  const Place<dim> boundary = place(path, name);
  require_boundary(boundary);
  inputs->on_boundary(boundary, value);
  return {boundary, value};
}

template <int dim>
std::vector<PlacedValue<dim>> Specimen<dim>::values_by_direction(const std::string &path) const {
  std::vector<PlacedValue<dim>> values;
  for (const auto &[key, value] : parameters.assignments(path)) {
    const auto [name, component] = split_direction(path, key);
    values.push_back({place(path, name), value, component});
    inputs->on_boundary(values.back().place, value);
  }
  return values;
}

template <int dim>
std::vector<PlacedValue<dim>> Specimen<dim>::values_by_region(const std::string &path) const {
  std::vector<PlacedValue<dim>> values;
  for (const auto &[name, value] : parameters.assignments(path))
    values.push_back({region_in_use(path, name), value});
  return values;
}

template <int dim>
std::vector<unsigned int> Specimen<dim>::pieces() const {
  std::vector<unsigned int> piece_of(mesh.n_cells(0), numbers::invalid_unsigned_int);
  unsigned int n_pieces = 0;
  for (const auto &seed : mesh.cell_iterators_on_level(0)) {
    if (piece_of[seed->index()] != numbers::invalid_unsigned_int)
      continue;
    for (std::vector open{seed}; !open.empty();) {
      const auto cell = open.back();
      open.pop_back();
      if (std::exchange(piece_of[cell->index()], n_pieces) == n_pieces)
        continue;
      for (const unsigned int f : cell->face_indices())
        if (!cell->at_boundary(f))
          open.push_back(cell->neighbor(f));
    }
    ++n_pieces;
  }
  return piece_of;
}

template <int dim>
std::vector<std::string> Specimen<dim>::boundary_names() const {
  std::vector<std::string> names;
  for (const Place<dim> &named : named_places)
    if (named.kind != Place<dim>::Kind::region)
      names.push_back(named.name);
  return names;
}

template <int dim>
std::vector<std::string> Specimen<dim>::region_names() const {
  std::vector<std::string> names;
  for (const Place<dim> &named : named_places)
    if (named.kind == Place<dim>::Kind::region)
      names.push_back(named.name);
  return names;
}

template <int dim>
double Specimen<dim>::longest_extent() const {
  double longest = 0;
  for (unsigned int d = 0; d < dim; ++d)
    longest = std::max(longest, bounds.side_length(d));
  return longest;
}

template <int dim>
bool Specimen<dim>::is_on_axis(const Point<dim> &point) const {
  return kinematics == Kinematics::axisymmetric && point[0] < 1e-9 * bounds.side_length(0);
}

template <int dim>
bool Specimen<dim>::is_unbreakable(const Point<dim> &point) const {
  return unbreakable(point) != 0 || model->is_unbreakable(point);
}

template <int dim>
void Specimen<dim>::add_symmetry_plane(const std::string &name) {
  const Place<dim> plane = place(symmetry_path, name);
  require_boundary(plane);
  const auto found = locate_plane(*this, plane);
  if (!found)
    parameters.fail(symmetry_path,
                    "'" + name +
                        "' is no plane that is normal to an axis, with all of the body on " +
                        "one side. Name such a boundary; --check draws them.");
  const auto [axis, position] = *found;
  if (kinematics == Kinematics::axisymmetric && axis == 0)
    parameters.fail(symmetry_path, "'" + name + "' is a cylinder, and no plane. Remove it.");
  if (images_along(axis) > 1)
    parameters.fail(symmetry_path, "'" + name + "' is the second plane that is normal to " +
                                       "xyz"[axis] + ". Give each axis one name at most.");
  symmetry_planes.push_back({plane, Expression(0), axis});
  plane_positions.push_back(position);
}

template <int dim>
bool Specimen<dim>::is_mirror(const dealii::types::boundary_id id,
                              const dealii::Point<dim> &point) const {
  return std::any_of(symmetry_planes.begin(), symmetry_planes.end(),
                     [&](const auto &plane) { return has_face(plane.place, id, point); });
}

template <int dim>
const PlacedValue<dim> *
Specimen<dim>::symmetry_plane_at(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                                 const unsigned int face) const {
  for (std::size_t k = 0; k < symmetry_planes.size(); ++k)
    if (std::abs(cell->face(face)->center()[symmetry_planes[k].component] - plane_positions[k]) <
        1e-10 * longest_extent())
      return &symmetry_planes[k];
  return nullptr;
}

template <int dim>
double Specimen<dim>::images_along(const unsigned int axis) const {
  return 1 + std::count_if(symmetry_planes.begin(), symmetry_planes.end(),
                           [&](const auto &plane) { return plane.component == axis; });
}

template class Specimen<2>;
template class Specimen<3>;
} // namespace Embrittle
